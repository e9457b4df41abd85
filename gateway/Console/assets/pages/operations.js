// How the services stand: lag, the facts queue, gaps, problems, the error queue and scratch markets.
import { get, list } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { troubleOf } from '../lib/health.js';
import { badge, heading, later } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';
import { errorQueue, factsQueueCard } from '../shared/queues.js';
import { gapsTable } from '../shared/gaps.js';
import { scratchMarkets } from '../shared/scratch.js';

async function services() {
  const { services: rows, factsQueue, doubts } = await get('status');
  const doubtsOf = (row) => doubts.filter((doubt) => doubt.service === row.service).map((doubt) => doubt.message);
  const causeOf = (row) => troubleOf(row) || doubtsOf(row).join(' ');
  function stateOf(row) {
    if (row.down) return ['Down', 'bad'];
    if (troubleOf(row)) return ['Stuck', 'bad'];
    if (doubtsOf(row).length > 0) return ['In doubt', 'bad'];
    return Number(row.lag) > 0 ? ['Catching up', 'warn'] : ['Up', 'good'];
  }
  const measure = (label, read) => col.number(label, (row) => (row.progress ? read(row) : ''));
  const states = table('Services', rows, [
    col.text('Service', 'service'),
    col.text('State', (row) => stateOf(row)[0], { show: (row) => badge(...stateOf(row)) }),
    measure('Parcels behind', (row) => row.lag),
    measure('Unsent', (row) => row.progress.unsent),
    measure('Oldest unsent, seconds', (row) => row.progress.oldestUnsentSeconds),
    measure('Journal entries', (row) => row.progress.version),
    measure('Rules version', (row) => row.progress.rulesVersion),
    rows.some(causeOf) && col.prose('Cause', causeOf),
  ]);
  return [states, factsQueue && factsQueueCard(factsQueue)];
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
  later('Error queue', errorQueue),
  later('Scratch markets', scratchMarkets),
];
