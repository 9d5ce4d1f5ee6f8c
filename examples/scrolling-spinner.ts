// A text that moves through a window.
import { setTimeout as sleep } from 'node:timers/promises';
import { ScrollingSpinner } from 'ttyprogress';

const spinner = ScrollingSpinner.text('working on it', 10).title('Backup').show();
await sleep(2000);
spinner.close();
