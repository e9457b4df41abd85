// How values read on the page. Digits are regrouped as text, so none is lost or rounded.
export const UNKNOWN = 'not known';

export function number(text, places = 0) {
  if (text === '') return UNKNOWN;
  const [whole, fraction = ''] = String(text).split('.');
  const digits = fraction.replace(/0+$/, '').padEnd(places, '0');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',').replace('-', '−') + (digits && `.${digits}`);
}

export const money = (text) => (text === '' ? UNKNOWN : number(text, 2).replace(/^−?/, (sign) => `${sign}$`));

export const signedMoney = (text) => (Number(text) > 0 ? '+' : '') + money(text);

export const count = (amount, noun) => `${number(amount)} ${noun}${Number(amount) === 1 ? '' : 's'}`;

const ACRONYMS = /\b(mw|ucap|icap|lda|lse|frr|elcc|fpr|cone|cir|mfo|rto|bra)(?=s?\b)/gi;

/** locational_ucap and ucapMw become "Locational UCAP" and "UCAP MW". */
export const words = (name) =>
  snake(name)
    .replaceAll('_', ' ')
    .replace(ACRONYMS, (word) => word.toUpperCase())
    .replace(/^./, (first) => first.toUpperCase());

export const snake = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

export const span = (start, end) => (start === end ? start : `${start} to ${end}`);

const EASTERN = new Intl.DateTimeFormat('sv-SE', {
  timeZone: 'America/New_York',
  dateStyle: 'short',
  timeStyle: 'short',
});

/** The market keeps Eastern time, wherever the reader is. */
export const instant = (time) => time && `${EASTERN.format(new Date(time))} ET`;

export const today = () => EASTERN.format(new Date()).slice(0, 10);
