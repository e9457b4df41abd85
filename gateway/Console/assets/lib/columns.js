// The kinds of column. `from` is the name of a row's field, or a function of the row.
import { h } from './dom.js';
import * as format from './format.js';
import { kindOf } from './kinds.js';
import { swatch } from './parts.js';
import { href, params } from './route.js';
import { ANY } from './totals.js';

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

/** For rows that have a `state`, which says whether their amounts are whole. */
export const stated = { state: (row) => row.state };

export const difference = (label, from, more) => total(label, from, { format: format.signedMoney, ...more });

export const actions = (show) => ({ label: 'Actions', show });

export const days = () => [text('Start', 'start'), text('End', 'end')];

/** A name that leads to its page, with the same days and charge chosen. */
function named(label, view, from) {
  const column = text(label, from);
  const link = (row) =>
    column.value(row) !== ANY && href(view, { id: column.value(row), ...params('start', 'end', 'charge') });
  return { ...column, link };
}

export const seller = (from = 'seller') => named('Seller', 'seller', from);

export const resource = (from = 'resource') => named('Resource', 'resource', from);

export const lse = (from = 'lse') => named('LSE', 'lse', from);

export const party = () =>
  text('Party', 'party', { link: (row) => row.party !== ANY && href(row.role, { id: row.party }) });

export const charge = (more) =>
  text('Charge', 'charge', {
    format: (name) => kindOf(name).label,
    show: (row) => h('span', null, swatch(kindOf(row.charge)), kindOf(row.charge).label),
    ...more,
  });

/** One column for each kind that the totals hold or withhold. `linkOf(kind, row)` may give an amount's address. */
export const byCharge = (totals, linkOf) =>
  totals.kinds.map((kind) =>
    total(kind.label, (row) => row.byCharge[kind.name], {
      state: (row) => row.stateOf(kind),
      link: (row) => linkOf?.(kind, row),
    }),
  );
