// What a statement or a closing leaves out.
import { directionOf, kindsNamed } from '../lib/kinds.js';
import { ANY } from '../lib/totals.js';
import { UNCHECKED, WHOLE, WITHHELD, billedEntries, stateIn, touches } from '../lib/wholeness.js';

const OLD_NOTICE = 'The period was closed with gaps. This statement does not say whether they touch its party.';

/** A statement of release 0.1.0 says only that its period had gaps, which may be other parties'. */
export function wholenessOf({ wholeness, incomplete }) {
  if (wholeness) return wholeness;
  return incomplete ? { state: UNCHECKED, withheld: [], notice: OLD_NOTICE } : { state: WHOLE, withheld: [] };
}

/** A statement's part of each kind, with a row for a kind that is all withheld. */
export function chargesOf(statement) {
  const wholeness = wholenessOf(statement);
  const withheld = billedEntries(wholeness).map((entry) => entry.charge);
  const known = new Map(statement.charges.map((row) => [row.charge, row]));
  return kindsNamed([...known.keys(), ...withheld]).map((kind) => ({
    ...known.get(kind.name),
    charge: kind.name,
    direction: directionOf(kind, statement.role),
    state: stateIn(wholeness, withheld.includes(kind.name)),
  }));
}

/** The state of a closing's totals. The gaps of a closing of release 0.1.0 do not say what they withhold. */
export function marketState(closing) {
  if (closing.partial) return WITHHELD;
  return closing.withheld.some((gap) => gap.withholds.length === 0) ? UNCHECKED : WHOLE;
}

/**
 * A party whose money is all withheld is issued no statement, so it gets a row from the period's last closing.
 * `asked` is the role and party that the statements are of, where they are one party's.
 */
export function unissued(closings, statements, asked = {}) {
  const inOrder = closings.toSorted((left, right) => left.version - right.version);
  const last = new Map(inOrder.map((closing) => [closing.period, closing]));
  const rows = new Map();
  for (const { period, withheld: gaps } of last.values()) {
    const issued = statements.filter((statement) => statement.period === period);
    for (const entry of gaps.flatMap((gap) => gap.withholds)) {
      const whose = { role: entry.role, party: entry.party || asked.party };
      const isIssued = issued.some(({ role, party }) => touches(whose, { role, party }));
      if (isIssued || !touches(entry, asked)) continue;
      const wholeness = { state: WITHHELD, withheld: [{ ...entry, charge: '' }] };
      const row = { number: '', period, role: entry.role, party: whose.party || ANY, wholeness };
      rows.set(`${period} ${row.role} ${row.party}`, row);
    }
  }
  return [...rows.values()];
}
