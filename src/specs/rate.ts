/** A sample weighs a tenth after this many milliseconds. */
const MEMORY = 15_000;

/**
 * A speed, smoothed twice over time, so that it depends neither on how often work is reported nor
 * on single bursts.
 */
export interface RateEstimate {
  readonly time: number;
  readonly work: number;
  readonly once: number;
  readonly twice: number;
  /** The weight that all samples have together. Dividing by it undoes the start from zero. */
  readonly weight: number;
}

export function startEstimate(time: number, work: number): RateEstimate {
  return { time, work, once: 0, twice: 0, weight: 0 };
}

/** The estimate once `work` has been reached at `time`. No new work makes it fall. */
export function sample(estimate: RateEstimate, time: number, work: number): RateEstimate {
  const span = time - estimate.time;
  if (work < estimate.work) return startEstimate(time, work);
  const kept = 0.1 ** (span / MEMORY);
  const fresh = 1 - kept;
  if (fresh <= 0) return estimate;
  const weight = estimate.weight * kept + fresh;
  const once = estimate.once * kept + (((work - estimate.work) * 1000) / span) * fresh;
  return { time, work, once, twice: estimate.twice * kept + (once / weight) * fresh, weight };
}

/** Units a second; `undefined` before any work. */
export function rateOf({ twice, weight }: RateEstimate): number | undefined {
  return twice > 0 ? twice / weight : undefined;
}
