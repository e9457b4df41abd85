// Charts over days or intervals. They are drawn at the width they get, and read with the pointer or the arrow keys.
import { datesOf } from './days.js';
import { h, nodes, put, svg } from './dom.js';
import { paint, swatch } from './parts.js';
import { go } from './route.js';
import { WITHHELD, marked, stateIn } from './wholeness.js';

const MARGIN = { left: 52, right: 6, top: 10, bottom: 22 };
const STEPS = { ArrowLeft: -1, ArrowRight: 1, PageUp: -30, PageDown: 30, Home: -Infinity, End: Infinity };
const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

/** Round values for the grid, from zero or below the least to above the most. */
function levels(least, most) {
  const rough = (most - least || 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 2.5, 5, 10].find((size) => size * power >= rough) * power;
  const first = Math.floor(least / step);
  const last = Math.floor(most / step) + 1;
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

function dateTicks(dates, width) {
  const byMonth = dates.length > 62;
  const label = (date) =>
    new Date(date).toLocaleDateString('en-US', {
      month: 'short',
      day: byMonth ? undefined : 'numeric',
      timeZone: 'UTC',
    });
  const ticks = dates.flatMap((date, index) => (!byMonth || date.endsWith('-01') ? [{ index, date }] : []));
  const every = Math.ceil((ticks.length * (byMonth ? 34 : 56)) / width);
  return ticks.filter((_, i) => i % every === 0).map(({ index, date }) => ({ index, text: label(date) }));
}

/** Fills between two values on each day. A day on which either is null is left empty. */
export function area(series, { x, y }, low, high) {
  const runs = [];
  low.forEach((bottom, i) => {
    const last = runs.at(-1);
    if (last?.end === i && last.bottom === bottom && last.top === high[i]) last.end++;
    else if (bottom != null && high[i] != null && high[i] > bottom)
      runs.push({ start: i, end: i + 1, bottom, top: high[i] });
  });
  const outline = (run) => `M${x(run.start)},${y(run.bottom)}V${y(run.top)}H${x(run.end)}V${y(run.bottom)}Z`;
  return paint(svg('path', { class: 'area', d: runs.map(outline).join('') }), series);
}

/** A line of steps, broken where a value is null. */
export function steps(series, { x, y }, values) {
  const step = (value, i) =>
    value == null ? '' : `${values[i - 1] == null ? `M${x(i)},${y(value)}` : `V${y(value)}`}H${x(i + 1)}`;
  return svg('path', { class: `line ${series}`, d: values.map(step).join('') });
}

const DAYS = { name: 'days', ticks: dateTicks };

/**
 * `marks(scale)` draws the data. `read(index)` gives a day's rows of series, label and text, and `open(date, index)` its
 * address. Where the `dates` are not days, `unit` gives their name and their `ticks(dates, width)`.
 */
export function timeChart({ label, dates, unit = DAYS, least = 0, most, axis, legend, marks, read, open }) {
  const canvas = svg('svg', { 'aria-hidden': 'true' });
  const cursor = svg('line', { class: 'cursor', y1: MARGIN.top });
  const readout = h('div', { class: 'readout', 'aria-live': 'polite' });
  const ticks = levels(least, most);
  let scale,
    at = null;

  function draw({ width, height }) {
    const across = width - MARGIN.left - MARGIN.right;
    const floor = height - MARGIN.bottom;
    scale = {
      across,
      bottom: ticks[0],
      top: ticks.at(-1),
      x: (i) => MARGIN.left + (across * i) / dates.length,
      y: (value) => floor - ((floor - MARGIN.top) * (value - ticks[0])) / (ticks.at(-1) - ticks[0]),
    };
    Object.entries({ width, height }).forEach((size) => canvas.setAttribute(...size));
    cursor.setAttribute('y2', floor);
    put(
      canvas,
      ticks.map((level) => [
        svg('line', {
          class: level === 0 && least < 0 ? 'grid zero' : 'grid',
          x1: MARGIN.left,
          x2: width - MARGIN.right,
          y1: scale.y(level),
          y2: scale.y(level),
        }),
        svg('text', { x: MARGIN.left - 6, y: scale.y(level) + 4, 'text-anchor': 'end' }, axis(level)),
      ]),
      unit
        .ticks(dates, across)
        .map(({ index, text }) => [
          svg('line', { class: 'grid', x1: scale.x(index), x2: scale.x(index), y1: floor, y2: height - 6 }),
          scale.x(index) + 6 * text.length < width && svg('text', { x: scale.x(index) + 3, y: height - 6 }, text),
        ]),
      marks(scale),
      cursor,
    );
    point(at);
  }

  function point(index) {
    at = index == null ? null : Math.min(Math.max(index, 0), dates.length - 1);
    cursor.setAttribute('visibility', at == null ? 'hidden' : 'visible');
    if (at == null || !scale) return put(readout);
    ['x1', 'x2'].forEach((end) => cursor.setAttribute(end, scale.x(at + 0.5)));
    readout.classList.toggle('left', at > dates.length / 2);
    put(
      readout,
      h('strong', null, dates[at]),
      read(at)
        .filter(Boolean)
        .map(([series, name, text]) =>
          h('div', null, h('span', null, series && swatch(series), name), h('span', null, text)),
        ),
    );
  }

  const under = (event) =>
    Math.floor(((event.clientX - plot.getBoundingClientRect().left - MARGIN.left) / scale.across) * dates.length);
  let wasAt;
  const plot = h(
    'div',
    {
      class: 'plot opens',
      tabindex: 0,
      role: 'application',
      'aria-label': `${label}. The arrow keys move through the ${unit.name}, and Enter opens one.`,
      onpointerdown: (event) => {
        wasAt = at;
        point(under(event));
      },
      onpointermove: (event) => point(under(event)),
      onpointerleave: (event) => event.pointerType === 'mouse' && point(null),
      onfocus: () => point(at ?? 0),
      onblur: () => point(null),
      // A finger cannot hover, so its first tap only reads the day.
      onclick: (event) =>
        at != null &&
        (event.pointerType !== 'touch' || (Math.abs((wasAt ?? Infinity) - at) * scale.across) / dates.length < 16) &&
        go(open(dates[at], at)),
      onkeydown: (event) => {
        if (event.key === 'Enter') go(open(dates[at ?? 0], at ?? 0));
        else if (event.key in STEPS && !event.altKey) {
          event.preventDefault();
          point((at ?? 0) + STEPS[event.key]);
        }
      },
    },
    canvas,
    readout,
  );
  const sizes = new ResizeObserver(([{ contentRect }]) =>
    plot.isConnected ? draw(contentRect) : scale && sizes.disconnect(),
  );
  sizes.observe(plot);
  return h(
    'figure',
    null,
    plot,
    h(
      'figcaption',
      { class: 'legend' },
      nodes(legend.map((entry) => entry && h('span', null, swatch(entry[0]), entry[1]))),
    ),
  );
}

/** The bottom and top of each kind on each day. Positive amounts pile up from zero, and negative ones down. */
function stacked(kinds, rows) {
  const above = rows.map(() => 0);
  const below = rows.map(() => 0);
  return kinds.map((kind) => {
    const layer = { kind, low: [], high: [] };
    rows.forEach((row, i) => {
      const amount = Number(row?.byCharge[kind.name] ?? 0);
      const pile = amount < 0 ? below : above;
      layer.low.push(Math.min(pile[i], pile[i] + amount));
      layer.high.push(Math.max(pile[i], pile[i] + amount));
      pile[i] += amount;
    });
    return layer;
  });
}

/** Dollars on each day, stacked by kind. Floating point only places the marks: the figures shown are the server's. */
export function dollarsChart(label, days, totals, open) {
  const dates = datesOf(days);
  const byDate = new Map(totals.days.map((day) => [day.name, day]));
  const rows = dates.map((date) => byDate.get(date));
  const billed = totals.kinds.filter((kind) => rows.some((row) => row?.byCharge[kind.name]));
  const layers = stacked(billed, rows);
  const isWithheld = rows.map((row) => row?.state === WITHHELD);
  const shade = (scale) =>
    area(
      'withheld',
      scale,
      isWithheld.map((is) => (is ? scale.bottom : null)),
      isWithheld.map(() => scale.top),
    );

  function read(index) {
    const row = rows[index];
    if (!row) return [[null, 'Total', marked('0.00', stateIn(totals.wholeness, false))]];
    const kinds = totals.kinds.filter((kind) => kind.name in row.byCharge || row.stateOf(kind) === WITHHELD);
    return [
      ...kinds.map((kind) => [kind, kind.label, marked(row.byCharge[kind.name], row.stateOf(kind))]),
      [null, 'Total', marked(row.amount, row.state)],
    ];
  }

  // With no dollars to draw, an axis would only put a zero under days that are withheld.
  const axis = (level) => (layers.length === 0 ? '' : `${level < 0 ? '−' : ''}$${compact.format(Math.abs(level))}`);
  return timeChart({
    label,
    dates,
    open,
    read,
    axis,
    legend: [
      ...billed.map((kind) => [kind, kind.label]),
      isWithheld.includes(true) && ['withheld', 'Days on which money is withheld'],
    ],
    least: Math.min(0, ...layers.map((layer) => Math.min(...layer.low))),
    most: Math.max(0, ...layers.map((layer) => Math.max(...layer.high))),
    marks: (scale) => [
      isWithheld.includes(true) && shade(scale),
      layers.map((layer) => area(layer.kind, scale, layer.low, layer.high)),
    ],
  });
}
