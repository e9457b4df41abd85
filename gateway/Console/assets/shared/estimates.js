// What a simulation estimates, shown with the 95% interval of its sampling error.
import * as col from '../lib/columns.js';
import { number, words } from '../lib/format.js';
import { table } from '../lib/table.js';

const STANDARD_ERRORS = 1.96;

export const margin = (measured) => STANDARD_ERRORS * measured.stderr;

export const fixed = (value, places) => number(value.toFixed(places), places);

export const percent = (fraction) => `${fixed(100 * fraction, 1)}%`;

export const measuredColumns = (label, field, format) => [
  col.number(label, (row) => row[field]?.value, { format }),
  col.number(`${label} margin`, (row) => row[field] && margin(row[field]), { format: (value) => `± ${format(value)}` }),
];

export function riskSources(seasons, historyDays) {
  const days = (value) => fixed(value, 4);
  const mwh = (value) => fixed(value, 1);
  return [
    seasons.length > 0 &&
      table(
        'Risk by season',
        seasons,
        [
          col.text('Season', (row) => words(row.season)),
          measuredColumns('LOLE days', 'loleDays', days),
          measuredColumns('Short hours', 'lolh', days),
          measuredColumns('Unserved MWh', 'eueMwh', mwh),
        ],
        { about: 'Summer is May to October, and winter is November to April.' },
      ),
    historyDays.length > 0 &&
      table(
        'Days of history that drive the risk',
        historyDays,
        [
          col.text('Day', 'date'),
          col.text('Bin', 'bin'),
          col.number('Share of EUE', 'shareOfEue', { format: percent }),
          col.number('Unserved MWh', 'eueMwh', { format: mwh }),
          col.number('LOLE days', 'loleDays', { format: days }),
        ],
        { size: 10, about: 'What the outages and output of each observed day add to the yearly indices.' },
      ),
  ];
}
