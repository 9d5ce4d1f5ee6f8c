import fc from 'fast-check';
import { eastAsianWidth } from 'get-east-asian-width';
import { Bar, completed, Lines } from 'ttyprogress';
import { describe, expect, test } from 'vitest';
import { display } from '../support/display.js';
import { plainEmulator } from '../support/emulator.js';

const WRAP_OFF = '\x1b[?7l';

/** A terminal that draws East Asian Ambiguous characters two cells wide. */
function wideEmulator(columns) {
  const emulator = plainEmulator('', columns);
  const wcwidth = (code) => eastAsianWidth(code, { ambiguousAsWide: true });
  emulator.unicode.register({
    version: 'wide',
    wcwidth,
    // The width is kept above the bit that says whether a character joins the one before.
    charProperties: (code) => wcwidth(code) << 1,
  });
  emulator.unicode.activeVersion = 'wide';
  return emulator;
}

/** What is on an emulator once it has also been sent `writes`. */
function after(writes, emulator) {
  emulator.input('');
  emulator.write(writes.join(''));
  const buffer = emulator.buffer.active;
  const lines = Array.from({ length: buffer.baseY + buffer.cursorY }, (_, row) =>
    buffer.getLine(row).translateToString(true).trimEnd(),
  );
  return { lines, wraps: emulator.modes.wraparoundMode };
}

const onWideTerminal = (writes, columns) => after(writes, wideEmulator(columns));

/** A live element on a terminal this wide, and the function that shows rows in it. */
function liveRows(columns) {
  const shown = display({ columns });
  const element = Lines.add(shown.ctx);
  const show = (...rows) => {
    element.setLines(rows);
    shown.ctx.flush();
  };
  return { ...shown, show };
}

describe('where ambiguous characters are wide', () => {
  test('a bar that fills the width stays one row, and wrapping is on between frames', () => {
    const { ctx, writes } = display({ columns: 40 });
    const bar = Bar.title('file').total(20).width('fill').append(completed()).add(ctx);
    for (let count = 1; count < 20; count++) {
      bar.incr();
      ctx.flush();
      expect(onWideTerminal(writes, 40)).toEqual({
        lines: [expect.stringMatching(/^file /)],
        wraps: true,
      });
    }
  });

  test('a bar that grows is right, though the blanks after it are not written again', () => {
    const { writes, show } = liveRows(100);
    const rowAt = (filled) => `[${'█'.repeat(filled).padEnd(30)}] end`;
    show(rowAt(1));
    for (const filled of [2, 5, 12]) {
      show(rowAt(filled));
      expect(writes.at(-1)).not.toContain(' '.repeat(10));
      expect(onWideTerminal(writes, 100).lines).toEqual([rowAt(filled)]);
    }
  });

  test('a log line that fits only by our count is kept whole', () => {
    const { ctx, writes, show } = liveRows(10);
    show('first', 'second row');
    ctx.log('αβγδεζηθ');
    ctx.flush();
    expect(onWideTerminal(writes, 10).lines).toEqual(['αβγδε', 'ζηθ', 'first', 'second row']);
  });

  test('a changed row reads as if it had been written whole', () => {
    const piece = fc.constantFrom('a', 'b', '█', '░', '…', '-------', ' '.repeat(12), '███████');
    const row = fc.array(piece, { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join(''));
    const edit = fc.tuple(fc.nat(), fc.constantFrom('x', '█', '▌', '░', ''));
    const property = fc.property(row, fc.array(edit, { maxLength: 6 }), (first, edits) => {
      const { writes, show } = liveRows(100);
      const emulators = [wideEmulator(100), plainEmulator('', 100)];
      let text = first;
      show(`>${text}`);
      for (const [place, character] of edits) {
        const at = place % (text.length + 1);
        text = text.slice(0, at) + character + text.slice(at + 1);
        const expected = `>${text}`.trimEnd();
        show(expected);
        const fresh = writes.splice(0);
        for (const emulator of emulators) expect(after(fresh, emulator).lines).toEqual([expected]);
        expect(emulators[1].buffer.active.getLine(0).translateToString(true)).toBe(expected);
      }
    });
    fc.assert(property, { seed: 20261220, numRuns: 150 });
  });
});

test('wrapping is turned off once a frame, and only if a changed row might not fit', () => {
  const { writes, show } = liveRows(10);
  const timesOff = (...rows) => {
    writes.length = 0;
    show(...rows);
    return writes.join('').split(WRAP_OFF).length - 1;
  };
  expect(timesOff('0123456789', '█████')).toBe(0);
  expect(timesOff('██████', '█████░')).toBe(1);
  expect(timesOff('██████', 'short')).toBe(0);
});
