import type { Block } from '../context/tree/block.js';
import type { Frame } from '../specs/frame.js';
import type { Figures, StepsState } from '../specs/state.js';

/** The named steps of an indicator, and the one it is at. */
export type StepNames = Pick<StepsState, 'step' | 'steps'>;

/** What decorators read. Reading a figure that moves with time is what keeps frames coming. */
export function lineState(
  block: Block,
  figures: Figures,
  names: StepNames,
  frame: Frame,
): StepsState {
  const moving = <T>(value: T): T => {
    if (value !== undefined && block.status === 'running') frame.animate();
    return value;
  };
  return {
    title: block.title,
    status: block.status,
    variables: block.variables,
    error: block.status === 'failed' ? block.error : undefined,
    current: figures.current,
    total: figures.total,
    ratio: figures.ratio,
    step: names.step,
    steps: names.steps,
    get elapsed() {
      return moving(block.elapsed);
    },
    get rate() {
      return moving(figures.rate);
    },
    get eta() {
      return moving(figures.eta);
    },
  };
}
