// Charts over the five-minute intervals of an emergency. Time between its intervals takes no room.
import { area, steps, timeChart } from '../lib/chart.js';
import { svg } from '../lib/dom.js';
import { number } from '../lib/format.js';
import { here } from '../lib/route.js';
import { WHOLE, WITHHELD, marked } from '../lib/wholeness.js';
import { clockOf, dayOf } from './emergencies.js';

const FIVE_MINUTES = 300_000;
const LETTER_WIDTH = 7;

const followsBreak = (intervals, i) =>
  i > 0 && Date.parse(intervals[i].time) - Date.parse(intervals[i - 1].time) > FIVE_MINUTES;

/** A tick at the start, after each break and on each hour, where there is room. The first of each day names the day. */
function ticksOf(intervals, width) {
  const ticks = [];
  let freeFrom = 0;
  intervals.forEach(({ time }, index) => {
    const isWanted = index === 0 || followsBreak(intervals, index) || time.slice(14, 16) === '00';
    const x = (width * index) / intervals.length;
    if (!isWanted || x < freeFrom) return;
    const day = dayOf(time);
    const text = day === ticks.at(-1)?.day ? time.slice(11, 16) : clockOf(time).slice(5);
    ticks.push({ index, text, day });
    freeFrom = x + LETTER_WIDTH * (text.length + 2);
  });
  return ticks;
}

/** `isHidden` says, for each interval, whether a gap withholds what the chart would show. */
function intervalChart(intervals, isHidden, { legend, marks, ...chart }) {
  const breaks = intervals.flatMap((_, i) => (followsBreak(intervals, i) ? [i] : []));
  return timeChart({
    ...chart,
    dates: intervals.map((interval) => clockOf(interval.time)),
    unit: { name: 'intervals', ticks: (_, width) => ticksOf(intervals, width) },
    open: (_, i) => here({ time: intervals[i].time }),
    axis: (level) => number(Number(level.toPrecision(6))),
    legend: [
      ...legend,
      isHidden.includes(true) && ['withheld', 'Withheld'],
      breaks.length > 0 && ['pause', 'A pause in the emergency'],
    ],
    marks: (scale) => [
      area(
        'withheld',
        scale,
        isHidden.map((is) => (is ? scale.bottom : null)),
        isHidden.map(() => scale.top),
      ),
      marks(scale),
      breaks.map((i) =>
        svg('path', { class: 'line pause', d: `M${scale.x(i)},${scale.y(scale.bottom)}V${scale.y(scale.top)}` }),
      ),
    ],
  });
}

/** A blank sum is withheld. Any other is as whole as the day's money, since a stray fact can put that in doubt. */
function moneyRows(interval, stateOf) {
  const day = { start: dayOf(interval.time), end: dayOf(interval.time) };
  const shown = (amount, direction) => (amount === '' ? WITHHELD : marked(amount, stateOf(direction, day)));
  return [
    [null, 'Charged', shown(interval.charged, 'pays')],
    [null, 'Bonus credits', shown(interval.credited, 'receives')],
  ];
}

export function ratioChart(intervals, stateOf) {
  const ratios = intervals.map((interval) => (interval.balancingRatio === '' ? null : Number(interval.balancingRatio)));
  return intervalChart(
    intervals,
    ratios.map((ratio) => ratio == null),
    {
      label: 'Balancing Ratio',
      // The grid ends one step above this, at the ratio's limit of 1.
      most: 0.999,
      legend: [['position', 'Balancing Ratio']],
      marks: (scale) => steps('position', scale, ratios),
      read: (i) => [
        [
          'position',
          intervals[i].isRatioPosted ? 'Ratio, as posted' : 'Ratio',
          marked(ratios[i], ratios[i] == null ? WITHHELD : WHOLE, (ratio) => number(ratio, 2)),
        ],
        ...moneyRows(intervals[i], stateOf),
      ],
    },
  );
}

const mw = (value) => `${number(Number(value).toFixed(3), 1)} MW`;

/** The `intervals` have this resource's sums, and the `lines` are its owners' parts. */
export function outputChart(intervals, lines, stateOf) {
  const byTime = Map.groupBy(lines, (line) => line.time);
  const isHidden = intervals.map((interval) => interval.shortfallMw === '');
  const summed = (field) =>
    intervals.map(({ time }, i) =>
      isHidden[i] || !byTime.has(time) ? null : byTime.get(time).reduce((all, line) => all + Number(line[field]), 0),
    );
  const expected = summed('expectedMw');
  const actual = summed('actualMw');

  // Excused MW and netting make a shortfall less than the plain difference, so each band is as high as what counts.
  const beside = (values, field) =>
    values.map((value, i) => (value == null ? null : value + Number(intervals[i][field])));

  function read(i) {
    if (isHidden[i]) return [[null, 'Expected and actual', WITHHELD]];
    if (expected[i] == null) return [[null, 'Not assessed', '']];
    return [
      ['commitment', 'Expected', mw(expected[i])],
      ['position', 'Actual', mw(actual[i])],
      ['short', 'Shortfall', mw(intervals[i].shortfallMw)],
      ['bonus', 'Bonus', mw(intervals[i].bonusMw)],
      ...moneyRows(intervals[i], stateOf),
    ];
  }

  return intervalChart(intervals, isHidden, {
    label: 'Expected against actual',
    most: Math.max(1, ...expected, ...actual),
    legend: [
      ['commitment', 'Expected MW (dashed)'],
      ['position', 'Actual MW'],
      ['short', 'Shortfall'],
      ['bonus', 'Bonus'],
    ],
    marks: (scale) => [
      area('short', scale, actual, beside(actual, 'shortfallMw')),
      area('bonus', scale, expected, beside(expected, 'bonusMw')),
      steps('position', scale, actual),
      steps('commitment', scale, expected),
    ],
    read,
  });
}
