// The API's totals, with a row for each day, party, resource and kind that has only withheld money.
import { get } from './api.js';
import { datesOf } from './days.js';
import { isByZone, kindOf, kindsNamed } from './kinds.js';
import { stateIn, stateOfTotal } from './wholeness.js';

/** The name of the row for money whose party or resource the gap does not tell. */
export const ANY = '(any)';

/**
 * Gives each row a `state`, and a `stateOf(kind)` for its part of a kind. `namesOf(entry)` lists the rows that an entry
 * of `wholeness.withheld` belongs to; those that are not there are added.
 */
export function withWithheldRows(rows, wholeness, namesOf) {
  const byName = new Map(rows.map((row) => [row.name, { ...row, withheld: new Set(row.withheldCharges) }]));
  for (const entry of wholeness.withheld) {
    for (const name of namesOf(entry)) {
      if (!byName.has(name)) byName.set(name, { name, amount: null, byCharge: {}, withheld: new Set() });
      byName.get(name).withheld.add(entry.charge);
    }
  }
  return [...byName.values()].map((row) => ({
    ...row,
    state: stateIn(wholeness, row.withheld.size > 0),
    stateOf: (kind) => stateIn(wholeness, row.withheld.has(kind.name)),
  }));
}

/** The row with a blank name holds the kinds that are billed by zone. */
const resourceOf = (entry) => (isByZone(kindOf(entry.charge)) ? '' : entry.resource || ANY);

function daysOf(totals) {
  // Many resources lack the same kind on the same days, so each such stretch is walked once.
  const stretches = new Map(totals.wholeness.withheld.map((one) => [`${one.charge} ${one.start} ${one.end}`, one]));
  const days = withWithheldRows(totals.days, { ...totals.wholeness, withheld: [...stretches.values()] }, datesOf);
  return days.sort((left, right) => left.name.localeCompare(right.name));
}

/** `of` is charges or credits. The query must give its first and last day. */
export async function totalsOf(of, query) {
  const totals = await get(`totals/${of}`, query);
  const { wholeness } = totals;
  const withheldKinds = new Set(wholeness.withheld.map((entry) => entry.charge));
  return {
    ...totals,
    state: stateOfTotal(wholeness),
    stateOf: (kind) => stateIn(wholeness, withheldKinds.has(kind.name)),
    kinds: kindsNamed([...Object.keys(totals.byCharge), ...withheldKinds]),
    days: daysOf(totals),
    parties: withWithheldRows(totals.parties, wholeness, (entry) => [entry.party || ANY]),
    resources: withWithheldRows(totals.resources, wholeness, (entry) => [resourceOf(entry)]),
  };
}
