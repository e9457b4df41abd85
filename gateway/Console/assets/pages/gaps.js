// What is missing. A seller or an LSE is told only of the gaps that touch its own money.
import { list } from '../lib/api.js';
import { heading } from '../lib/parts.js';
import { params } from '../lib/route.js';
import { gapsTable } from '../shared/gaps.js';

export const gaps = async () => [
  heading('Gaps', { about: 'What depends on these is left out of every total until the data arrives.' }),
  gapsTable('Gaps', await list('gaps', 'gaps', params('start', 'end')), { empty: 'No data is missing.' }),
];
