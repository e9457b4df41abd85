// Dollars arrive as decimal text and are added up as whole cents, never as floating point.

export function toCents(dollars) {
  const [whole, fraction = ''] = dollars.split('.');
  return BigInt(whole + fraction.padEnd(2, '0').slice(0, 2));
}

export function toDollars(cents) {
  const digits = String(cents < 0n ? -cents : cents).padStart(3, '0');
  return `${cents < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

/** Null is no amount. Blank is an amount that is not known, and so is any sum with one in it. */
export const sum = (amounts) =>
  amounts.includes('') ? '' : toDollars(amounts.reduce((total, amount) => total + toCents(amount ?? '0'), 0n));

export const times = (dollars, count) => toDollars(toCents(dollars) * BigInt(count));
