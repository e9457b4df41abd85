// The kinds of column. `from` is the name of a row's field, or a function of the row.
import { h } from './dom.js';
import * as format from './format.js';
import { swatch } from './parts.js';
import { href, params } from './route.js';

export const text = (label, from, more) => ({
  label,
  value: typeof from === 'string' ? (row) => row[from] : from,
  ...more,
});

export const prose = (label, from, more) => text(label, from, { prose: true, ...more });

export const words = (label, from, more) => text(label, from, { format: format.words, ...more });

export const upper = (label, from) =>
  text(label, from, { format: (value) => (value.length <= 3 ? value.toUpperCase() : format.words(value)) });

export const instant = (label, from) => text(label, from, { format: format.instant });

export const number = (label, from, more) => text(label, from, { numeric: true, format: format.number, ...more });

/** Shown to the kW, so that the points line up. A download has every digit. */
export const mw = (label, from) =>
  number(label, from, { format: (value) => format.number(value && Number(value).toFixed(3), 3) });

export const available = () => ({ ...mw('Available MW', 'availableMw'), tone: (value) => Number(value) < 0 && 'bad' });

export const money = (label, from, more) => number(label, from, { format: format.money, ...more });

export const total = (label, from, more) => money(label, from, { total: true, ...more });

export const difference = (label, from) => total(label, from, { format: format.signedMoney });

export const actions = (show) => ({ label: 'Actions', show });

export const days = () => [text('Start', 'start'), text('End', 'end')];

/** A name that leads to its page, with the same days and charge chosen. */
function named(label, view, from) {
  const column = text(label, from);
  return { ...column, link: (row) => href(view, { id: column.value(row), ...params('start', 'end', 'charge') }) };
}

export const seller = (from = 'seller') => named('Seller', 'seller', from);

export const resource = (from = 'resource') => named('Resource', 'resource', from);

export const lse = (from = 'lse') => named('LSE', 'lse', from);

export const party = () => text('Party', 'party', { link: (row) => href(row.role, { id: row.party }) });

export const charge = (more) =>
  words('Charge', 'charge', { show: (row) => h('span', null, swatch(row.charge), format.words(row.charge)), ...more });

/** One column for each charge that the totals hold. */
export const byCharge = (totals) =>
  Object.entries(format.CHARGES)
    .filter(([name]) => name in totals.byCharge)
    .map(([name, label]) => total(label, (row) => row.byCharge[name]));
