// Usage: entrant.js CASE ENTRANT RESULT_FILE. Runs inside the pty.
import { writeFileSync } from 'node:fs';

const [name, entrant, resultFile] = process.argv.slice(2);
const { entrants } = await import(`./cases/${name}.js`);
writeFileSync(resultFile, JSON.stringify(await entrants[entrant]()));
