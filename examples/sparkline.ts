// A custom indicator that shows the recent speed. Like any with a progress line, it can head a group.
import { setTimeout as sleep } from 'node:timers/promises';
import { amount, Group, withProgress } from 'ttyprogress';
import {
  BarLikeDefinition,
  BarLikeElement,
  type BarSettings,
  defaultBarSettings,
  type Frame,
  type Placement,
} from 'ttyprogress/ppi';

class SparklineElement extends BarLikeElement {
  /** The count at every fifth of a second. */
  readonly #counts = [0];

  protected override drawVisual({ theme, animate }: Frame): string {
    while (this.#counts.length <= this.elapsed / 200) this.#counts.push(this.current);
    if (!this.finished) animate();
    const recent = this.#counts.slice(-13);
    const speeds = recent.slice(1).map((count, index) => count - (recent[index] ?? 0));
    const levels = theme.unicode ? '▁▂▃▄▅▆▇█' : '_.,-=+*#';
    const line = speeds.map((speed) => levels[Math.round((7 * speed) / Math.max(1, ...speeds))]);
    return theme.paint(line.join('').padEnd(12), this.progressStyles);
  }
}

class SparklineDefinition extends BarLikeDefinition<SparklineElement> {
  protected create(placement: Placement<BarSettings>): SparklineElement {
    return new SparklineElement(placement);
  }
}

const Sparkline = new SparklineDefinition(defaultBarSettings('sparkline'))
  .minColumn(10)
  .append(amount());

async function send(line: SparklineElement, phase: number): Promise<void> {
  for (let step = 0; step < 50; step++)
    line.incr(await sleep(50, Math.round(9 + 9 * Math.sin(phase + step / 5))));
}

await withProgress((ctx) =>
  Group.header(Sparkline.title('Traffic'))
    .sum()
    .run(ctx, (group) =>
      Sparkline.map(group, [0, 2], send, { title: (_, index) => `eth${index}` }),
    ),
);
