// A resource's commitment against its position and its tests, all in UCAP.
import { area, steps, timeChart } from '../lib/chart.js';
import { datesOf } from '../lib/days.js';
import { svg } from '../lib/dom.js';
import { UNKNOWN, number } from '../lib/format.js';

const on = (rows, date) => rows.filter((row) => row.start <= date && date <= row.end);

/** Over all the sellers. Null where there is none, or one's is not known. */
const summed = (rows, field) =>
  rows.length === 0 || rows.some((row) => row[field] === '')
    ? null
    : rows.reduce((total, row) => total + Number(row[field]), 0);

const mw = (value) => (value == null ? UNKNOWN : `${number(value.toFixed(3), 1)} MW`);

export function positionChart(days, positions, tests, open) {
  const dates = datesOf(days);
  const held = dates.map((date) => on(positions, date));
  const position = held.map((rows) => summed(rows, 'positionMw'));
  const commitment = held.map((rows) => summed(rows, 'commitmentMw'));
  const isShort = dates.map((_, i) => position[i] != null && commitment[i] > position[i]);
  const failed = dates.map((date) => on(tests, date).some((test) => test.table === 'operational_failures'));
  const factorOn = (index) => (positions.length > 0 ? (held[index][0] ?? positions[0]).ucapFactor : '');
  const rated = tests
    .filter((test) => test.table === 'rating_tests')
    .map((test) => ({ index: dates.indexOf(test.start), icap: Number(test.ratingMw) }))
    .filter((test) => test.index >= 0 && factorOn(test.index) !== '')
    .map((test) => ({ ...test, ucap: test.icap * factorOn(test.index) }));

  return timeChart({
    label: 'Commitment against position and tests',
    dates,
    open,
    most: Math.max(...position, ...commitment, ...rated.map((test) => test.ucap)),
    axis: (level) => number(Number(level.toPrecision(6))),
    legend: [
      ['position', 'Position, UCAP MW'],
      ['commitment', 'Commitment (dashed)'],
      isShort.includes(true) && ['short', 'Short'],
      rated.length > 0 && ['tested', 'Rating test × UCAP factor'],
      failed.includes(true) && ['failed', 'Failed operational test'],
    ],
    marks: (scale) => [
      area(
        'failed',
        scale,
        failed.map((isFailed) => (isFailed ? 0 : null)),
        failed.map(() => scale.top),
      ),
      area('short', scale, position, commitment),
      steps('position', scale, position),
      steps('commitment', scale, commitment),
      rated.map((test) =>
        svg('circle', { class: 'dot tested', cx: scale.x(test.index + 0.5), cy: scale.y(test.ucap), r: 5.5 }),
      ),
    ],
    read: (i) =>
      held[i].length === 0
        ? [[null, 'Nothing is held', '']]
        : [
            ['position', 'Position', mw(position[i])],
            ['commitment', 'Commitment', mw(commitment[i])],
            isShort[i] && ['short', 'Short', mw(commitment[i] - position[i])],
            ...rated
              .filter((test) => test.index === i)
              .map((test) => ['tested', `Tested ${mw(test.icap)} ICAP`, mw(test.ucap)]),
            failed[i] && ['failed', 'Operational test', 'failed'],
          ],
  });
}
