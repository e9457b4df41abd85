// Finds what a mistyped name may have meant.
import { notFound } from './api.js';
import { href } from './route.js';

function distance(from, to) {
  let above = Array.from({ length: to.length + 1 }, (_, i) => i);
  for (let i = 0; i < from.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < to.length; j++)
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (from[i] === to[j] ? 0 : 1)));
    above = row;
  }
  return above[to.length];
}

export function nearest(name, names, most = 5) {
  const typed = name.toLowerCase().slice(0, 200);
  return [...new Set(names)]
    .map((other) => ({ other, edits: distance(typed, other.toLowerCase()) }))
    .sort((left, right) => left.edits - right.edits)
    .slice(0, most)
    .map(({ other }) => other);
}

/** "Not found", with a link to the page of each of the nearest names. */
export function unknown(noun, name, names, link = (other) => href(noun.toLowerCase(), { id: other })) {
  return Object.assign(notFound(`There is no ${noun} '${name}'.`), {
    nearest: nearest(name, names).map((other) => [other, link(other)]),
  });
}
