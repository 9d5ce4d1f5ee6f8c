// Usage: npm run example [NAME]. Without a name it lists the examples.
import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('../examples/', import.meta.url);
const names = readdirSync(folder).flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
const [name] = process.argv.splice(2, 1);

if (names.includes(name)) {
  await import(new URL(`${name}.ts`, folder));
} else {
  if (name) console.error(`There is no example called '${name}'. There are:`);
  process.exitCode = name ? 1 : 0;
  for (const each of names) {
    const [summary] = /[^/ ].*?[.:](?=\s)/.exec(
      readFileSync(new URL(`${each}.ts`, folder), 'utf8'),
    );
    console.log(`${each.padEnd(19)}${summary.slice(0, -1)}`);
  }
}
