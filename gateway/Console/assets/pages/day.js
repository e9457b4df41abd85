// One day's charge lines, each a step from its explanation.
import { list } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { addDays, dateParam, yearOf } from '../lib/days.js';
import { CHARGES } from '../lib/format.js';
import { action, heading } from '../lib/parts.js';
import { here, href, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { explainLine, rateColumns, subjectColumn } from '../shared/charges.js';
import { gapsNotice } from '../shared/gaps.js';

export const trailOf = ({ seller, resource }) =>
  [
    ['Overview', href('')],
    seller && [seller, href('seller', { id: seller })],
    resource && [resource, href('resource', { id: resource, seller })],
  ].filter(Boolean);

export async function day() {
  const [date, filter] = [dateParam('date', ''), params('seller', 'resource', 'charge')];
  const gaps = gapsNotice({ start: date, end: date });
  const lines = await list('charges', 'lines', { ...filter, start: date, end: date });
  const step = (text, days) => action(text, here({ date: addDays(date, days), year: yearOf(addDays(date, days)) }));
  const weekday = new Date(date).toLocaleDateString('en-US', { weekday: 'long', timeZone: 'UTC' });
  return [
    heading(`${weekday} ${date}`, {
      trail: trailOf(filter),
      about: CHARGES[filter.charge],
      tools: [
        step('Day before', -1),
        step('Day after', 1),
        Object.values(filter).some(Boolean) && action('All of this day', href('day', { date })),
        action('Credits', href('lses', { start: date, end: date, year: yearOf(date) })),
      ],
    }),
    gaps,
    table(
      'Charge lines',
      lines,
      [
        subjectColumn(),
        col.total('Billed', 'amount', { link: (line) => explainLine(line, date) }),
        col.charge(),
        col.seller(),
        rateColumns(),
        col.total('Gross', 'gross'),
        col.total('Offset', 'offset'),
      ],
      {
        sort: '-Billed',
        size: 25,
        about: 'Each billed amount leads to its explanation.',
        empty: 'Nothing is billed for this day.',
      },
    ),
  ];
}
