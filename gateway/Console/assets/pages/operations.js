// How the services stand: lag, gaps, problems and the error queue.
import { get, list, post } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { h } from '../lib/dom.js';
import { troubleOf } from '../lib/health.js';
import { badge, command, heading, later } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';
import { gapsTable } from '../shared/gaps.js';

async function services() {
  const rows = (await get('status')).services;
  const stateOf = (row) =>
    row.down
      ? ['Down', 'bad']
      : troubleOf(row)
        ? ['Stuck', 'bad']
        : Number(row.lag) > 0
          ? ['Catching up', 'warn']
          : ['Up', 'good'];
  const measure = (label, read) => col.number(label, (row) => (row.progress ? read(row) : ''));
  return table('Services', rows, [
    col.text('Service', 'service'),
    col.text('State', (row) => stateOf(row)[0], { show: (row) => badge(...stateOf(row)) }),
    measure('Parcels behind', (row) => row.lag),
    measure('Unsent', (row) => row.progress.unsent),
    measure('Oldest unsent, seconds', (row) => row.progress.oldestUnsentSeconds),
    measure('Journal entries', (row) => row.progress.version),
    rows.some(troubleOf) && col.prose('Cause', troubleOf),
  ]);
}

const problems = async () =>
  table(
    'Problems',
    await list('problems', 'problems'),
    [
      col.text('Fact', (row) => row.origin || row.key, {
        link: (row) => href('facts', { table: row.table, key: row.key }),
      }),
      col.text('Effect', (row) => (row.warning ? 'warning' : 'withholds')),
      col.text('Column', 'column'),
      col.prose('Problem', 'message'),
    ],
    { size: 10, empty: 'No stored fact conflicts with another, or names one that is missing.' },
  );

async function errors() {
  const { messages } = await get('errors', { market: null });
  const act = (verb, { id }) => post(`errors/${verb}`, { id, market: null });
  return table(
    'Error queue',
    messages,
    [
      col.instant('Failed', 'failedAt'),
      col.text('Queue', 'queue'),
      col.prose('Reason', 'reason'),
      col.prose('Message', 'body', {
        show: (row) => h('details', null, h('summary', null, `${row.bytes} bytes`), h('code', null, row.body)),
      }),
      col.actions((row) => [
        command('Replay', null, () => act('replay', row)),
        ' ',
        command('Discard', 'Delete this message for good?', () => act('discard', row)),
      ]),
    ],
    { sort: '-Failed', size: 10, empty: 'No message has failed.' },
  );
}

export const operations = () => [
  heading('Operations', { about: 'For every delivery year.' }),
  later('Services', services),
  later('Gaps', async () =>
    gapsTable('Gaps', await list('gaps', 'gaps'), {
      size: 10,
      empty: 'Nothing is missing.',
      about: 'What depends on these is withheld, never billed as zero.',
    }),
  ),
  later('Problems', problems),
  later('Error queue', errors),
];
