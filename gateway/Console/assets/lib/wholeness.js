// Whether an amount is all that is owed. Its state is one of the API's: whole, withheld or unknown.
import { UNKNOWN, money } from './format.js';
import { isByZone, kindOf } from './kinds.js';

export const WHOLE = 'whole';
export const WITHHELD = 'withheld';
export const UNCHECKED = 'unknown';

/** An amount as it reads on the page. One that is not whole never reads as zero or as a dash. */
export function marked(amount, state, format = money) {
  if (state === WHOLE) return amount == null ? '–' : format(amount);
  if (state === WITHHELD) return hasDollars(amount) ? `${format(amount)} (part)` : 'withheld';
  return hasDollars(amount) ? `${format(amount)} (unchecked)` : UNKNOWN;
}

export const hasDollars = (amount) => amount != null && Number(amount) !== 0;

/** The state of a sum. */
export const worstOf = (states) => [WITHHELD, UNCHECKED].find((state) => states.includes(state)) ?? WHOLE;

/** The state of one amount in an answer. While a service cannot say what it lacks, none is known to be whole. */
export function stateIn(wholeness, isWithheld) {
  if (isWithheld) return WITHHELD;
  return wholeness.state === UNCHECKED ? UNCHECKED : WHOLE;
}

/** What is withheld from the totals. A kind that is only reported is in no total. */
export const billedEntries = (wholeness) => wholeness.withheld.filter((entry) => !kindOf(entry.charge).reportedOnly);

/** The state of an answer's total. */
export const stateOfTotal = (wholeness) => stateIn(wholeness, billedEntries(wholeness).length > 0);

const admits = (one, other) => !one || !other || one === other;

const isAfter = (start, end) => Boolean(start && end) && start > end;

/** Whether an entry of `wholeness.withheld` covers any of some lines. On both sides a blank field is any. */
export function touches(entry, lines) {
  const isOtherSubject = lines.resource && (entry.zone || isByZone(kindOf(entry.charge)));
  return (
    !isOtherSubject &&
    !(entry.exceptParty && entry.exceptParty === lines.party) &&
    ['role', 'party', 'charge', 'resource', 'zone', 'product'].every((field) => admits(entry[field], lines[field])) &&
    !isAfter(entry.start, lines.end) &&
    !isAfter(lines.start, entry.end)
  );
}

/**
 * Lines of charges, credits or forfeits, each with its `state`. A line that is withheld is not in the API's list, so
 * each entry becomes a row without an amount.
 */
export function withWithheldLines(lines, wholeness, entries = billedEntries(wholeness)) {
  const byResource = Map.groupBy(entries, (entry) => entry.resource);
  const known = lines.map((line) => {
    const near = [...(byResource.get(line.resource) ?? []), ...(byResource.get('') ?? [])];
    const own = { ...line, party: line.seller };
    const isWithheld = near.some((entry) => touches(entry, own));
    return { ...line, state: stateIn(wholeness, isWithheld) };
  });
  const missing = entries.map((entry) => ({ ...entry, seller: entry.party, amount: null, state: WITHHELD }));
  return [...known, ...missing];
}

/** What to say of an empty list, which is known to be empty only if its answer is whole. */
export const emptyText = (wholeness, text) =>
  stateOfTotal(wholeness) === WHOLE ? text : 'No amount is known. That does not mean that nothing is owed.';
