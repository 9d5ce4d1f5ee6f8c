// Usage: npm run bench [CASE...]. ROUNDS sets how often each entrant runs.
import { execSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pty from '@lydell/node-pty';

const CASES = ['increment', 'thousand-bars', 'twenty-bars', 'tail', 'import', 'scale'];
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const here = fileURLToPath(new URL('.', import.meta.url));
// A plain colour terminal, whatever this runs in.
const env = { PATH: process.env.PATH, TERM: 'xterm-256color', LANG: 'C.UTF-8' };

async function runInPty(name, entrant) {
  const folder = mkdtempSync(join(tmpdir(), 'ttyprogress-bench-'));
  const resultFile = join(folder, 'result.json');
  const args = ['--expose-gc', 'entrant.js', name, entrant, resultFile];
  const child = pty.spawn(process.execPath, args, {
    cols: 100,
    rows: 30,
    cwd: here,
    env,
    encoding: null,
  });
  let bytes = 0;
  let last = '';
  child.onData((data) => {
    bytes += data.length;
    last = data;
  });
  const { exitCode } = await new Promise((resolve) => child.onExit(resolve));
  try {
    if (exitCode !== 0) throw new Error(`${entrant} failed in ${name}:\n${last}`);
    return { ...JSON.parse(readFileSync(resultFile, 'utf8')), kB: bytes / 1000 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const figure = (value) =>
  Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 3 });
const isOurs = (entrant) => entrant.startsWith('ttyprogress');
const verdict = (value, most) => `${value <= most ? 'met' : 'MISSED'} (at most ${most})`;

function report(metrics, results) {
  const names = Object.keys(results);
  console.log(
    '| measure | library | median | ratio to best peer | target |\n| --- | --- | --: | --: | --- |',
  );
  for (const [key, { unit, target, limit, against }] of Object.entries(metrics)) {
    const medianOf = (entrant) => median(results[entrant].map((result) => result[key]));
    const best = Math.min(...(against ?? names.filter((name) => !isOurs(name))).map(medianOf));
    for (const entrant of names.filter((name) => medianOf(name) !== undefined)) {
      const value = medianOf(entrant);
      const ratio = target ? figure(value / best) : '';
      const outcome = target
        ? verdict(value / best, target)
        : limit === undefined
          ? ''
          : verdict(value, limit);
      console.log(
        `| ${unit} | ${entrant} | ${figure(value)} | ${ratio} | ${isOurs(entrant) ? outcome : ''} |`,
      );
    }
  }
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : CASES;
if (!chosen.every((name) => CASES.includes(name)))
  throw new Error(`The cases are ${CASES.join(', ')}`);
if (!existsSync(join(here, 'node_modules'))) {
  execSync('npm ci --ignore-scripts --loglevel=error', { cwd: here, stdio: ['ignore', 2, 2] });
}
console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, medians of ${ROUNDS} rounds.`,
);
for (const name of chosen) {
  const { title, metrics, entrants } = await import(`./cases/${name}.js`);
  const results = Object.fromEntries(Object.keys(entrants).map((entrant) => [entrant, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const entrant of Object.keys(entrants))
      results[entrant].push(await runInPty(name, entrant));
  }
  console.log(`\n### ${title}\n`);
  report(metrics, results);
}
