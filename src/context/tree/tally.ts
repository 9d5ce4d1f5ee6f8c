/** What a block adds to its parent's sums, or those sums themselves. */
export class Tally {
  current = 0;
  total = 0;
  origin = 0;
  /** The open bars without a total. */
  unknown = 0;
  /** The completed share of one child, or the sum of those. */
  share = 0;

  /** Sums are kept by difference, so that their cost does not grow with the children. */
  add(other: Tally, sign: 1 | -1): void {
    this.current += sign * other.current;
    this.total += sign * other.total;
    this.origin += sign * other.origin;
    this.unknown += sign * other.unknown;
    this.share += sign * other.share;
  }
}

/** Removes the error that sums of fractions gather. */
export function exact(sum: number): number {
  return Number.isInteger(sum) ? sum : Math.max(0, Number(sum.toFixed(9)));
}
