// The kinds of line. The server's table says all there is to know of them, so the console names none.
import { get } from './api.js';
import { words } from './format.js';

/** These stay apart for readers with red-green colour blindness. */
const COLOURS = ['#73bde8', '#2f74c8', '#14967a', '#d1492e', '#e69f00', '#b56fb0'];

/** Hues that lie this far apart never repeat. */
const GOLDEN_ANGLE = 137.5;

const SIDES = { seller: 'the seller', lses_by_obligation: 'the LSEs', market: 'the market' };
const SIDES_OF_ROLE = { seller: ['seller', 'party'], lse: ['lses_by_obligation', 'lse', 'party'] };

let kinds;

const colourAt = (place) => COLOURS[place] ?? `oklch(${place % 2 ? 0.72 : 0.5} 0.13 ${(place * GOLDEN_ANGLE) % 360})`;

/** Called before any page is drawn. The table changes only with a release, so it is read once. */
export async function loadKinds() {
  if (kinds) return;
  const answer = await get('kinds', { market: null });
  kinds = new Map(answer.kinds.map((kind, place) => [kind.name, { ...kind, colour: colourAt(place) }]));
}

/** A kind that a newer release added, while this page was open, still shows under its name. */
export const kindOf = (name) => kinds.get(name) ?? { name, label: words(name), colour: 'gray' };

/** Kinds by name, each once, in the table's order. */
export function kindsNamed(names) {
  const named = new Set(names);
  const ordered = [...kinds.keys()].filter((name) => named.has(name));
  return [...new Set([...ordered, ...named])].map(kindOf);
}

/** What a seller or an LSE does with a kind: pays or receives. Null where it has no part in it. */
export function directionOf(kind, role) {
  if (SIDES_OF_ROLE[role].includes(kind.paidBy)) return 'pays';
  return SIDES_OF_ROLE[role].includes(kind.paidTo) ? 'receives' : null;
}

/** The kinds that are billed by the day, and count in the totals of a seller's charges or an LSE's credits. */
export const billedKinds = (role) =>
  [...kinds.values()].filter((kind) => !kind.marketLine && kind.billed !== 'instalments' && directionOf(kind, role));

export const isInInstalments = (kind) => kind.billed === 'instalments';

/** The kind of an emergency that a seller pays, or the one that it receives. */
export const emergencyKind = (direction) =>
  [...kinds.values()].find((kind) => isInInstalments(kind) && directionOf(kind, 'seller') === direction);

export const isByZone = (kind) => kind.subject === 'zone_and_product' || kind.subject === 'zone';

/** A sentence for each of the kinds whose money runs towards the seller. Blank where there is none. */
export const signsOf = (someKinds) =>
  someKinds
    .filter((kind) => directionOf(kind, 'seller') === 'receives')
    .map((kind) => {
      const verb = kind.paidBy === 'lses_by_obligation' ? 'pay' : 'pays';
      return `${kind.label} is negative: ${SIDES[kind.paidBy]} ${verb} it to the seller.`;
    })
    .join(' ');
