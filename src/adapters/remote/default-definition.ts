import {
  type AddEvent,
  amount,
  Bar,
  CountBar,
  completed,
  type Definition,
  DownloadBar,
  Estimated,
  eta,
  Group,
  LineBar,
  Lines,
  Spinner,
  Steps,
  Task,
  Text,
  TextSpinner,
} from '../../index.js';
import { REVEALS } from '../../specs/state.js';
import { amountOf, textOf, textsOf } from './parse-event.js';

const TALLEST_VIEW = 1000;

function stepsOf({ details }: AddEvent) {
  const names = textsOf(details.steps).slice(0, TALLEST_VIEW);
  return names.length > 0 ? Steps.of(...names) : Bar.append(amount());
}

function groupOf({ details, current }: AddEvent): Definition {
  const header = textOf(details.header);
  if (header === undefined) return Group;
  if (current === null || header.includes('spinner')) return Group.header(Spinner);
  if (details.sum !== true) return Group.header(Bar.append(amount()));
  return Group.header(Bar.append(completed()));
}

function viewOf({ kind, details }: AddEvent): Definition {
  const base = kind === 'task' ? Task : kind === 'text' ? Text : TextSpinner;
  const reveal = REVEALS.find((known) => known === details.reveal);
  const rows = Math.min(TALLEST_VIEW, Math.ceil(amountOf(details.view) || 3));
  // On a task `view` also moves its log, so the default is left unsaid.
  const sized = rows === 3 ? base : base.view(rows);
  return reveal ? sized.reveal(reveal) : sized;
}

/** How an element from another process is drawn, going by its kind. */
export function defaultDefinition(event: AddEvent): Definition {
  const { kind, details, current } = event;
  if (kind === 'task' || kind === 'text' || details.reveal !== undefined) return viewOf(event);
  if (kind === 'group') return groupOf(event);
  if (kind === 'nested-steps') return Group.header(stepsOf(event));
  if (kind === 'steps') return stepsOf(event);
  if (kind === 'estimated') return Estimated.append(completed(), eta());
  if (kind === 'line-bar') return LineBar.append(completed());
  if (kind === 'lines') return Lines;
  if (kind === 'text-spinner') return TextSpinner;
  if (kind === 'bar' || current !== null) return details.unit === 'bytes' ? DownloadBar : CountBar;
  return Spinner;
}
