// The pieces that pages are made of.
import { ApiError } from './api.js';
import { chosenDays, yearDays } from './days.js';
import { h, nodes, put } from './dom.js';
import { billedKinds } from './kinds.js';
import { go, here, href, param, redraw } from './route.js';

export const link = (text, url) => h('a', { href: url }, text);

export const action = (text, url, primary) => h('a', { href: url, class: primary ? 'button primary' : 'button' }, text);

export const button = (text, onclick, attributes) => h('button', { type: 'button', onclick, ...attributes }, text);

export const quiet = (...text) => h('p', { class: 'quiet' }, text);

export const card = (title, ...body) =>
  h('section', { class: 'card', 'aria-label': title }, h('h2', null, title), body);

export const pair = (...cards) => h('div', { class: 'pair' }, cards);

export const joined = (items, separator = ', ') => nodes(items).flatMap((item, i) => (i ? [separator, item] : [item]));

/** The tone is good, warn, bad or blank. */
export const notice = (tone, title, ...body) =>
  h(
    'div',
    { class: `notice ${tone}` },
    h('strong', null, title),
    nodes(body).map((part) => (part instanceof Node ? part : h('p', null, part))),
  );

export const badge = (text, tone = '') => h('span', { class: `badge ${tone}` }, text);

/** A series is a kind of line, which has its colour, or the name of a class that gives one. */
export function paint(element, series) {
  if (series.colour) element.style.setProperty('--series', series.colour);
  else element.classList.add(series);
  return element;
}

export const swatch = (series) => paint(h('span', { class: 'swatch' }), series);

export const figures = (...items) => h('dl', { class: 'figures' }, items);

export const figure = (label, value, note, tone = '') =>
  h('div', { class: `figure ${tone}` }, h('dt', null, label), h('dd', null, value), note ? h('dd', null, note) : null);

/** The trail is the way back up: pairs of text and address. */
export function heading(title, { trail = [], about, tools } = {}) {
  return h(
    'div',
    { class: 'heading' },
    h(
      'div',
      null,
      trail.length > 0 &&
        h('nav', { class: 'trail', 'aria-label': 'Trail' }, nodes(trail.map((step) => step && link(...step)))),
      h('h1', null, title),
      about && quiet(about),
    ),
    tools && h('div', { class: 'row' }, tools),
  );
}

export function select(options, value, attributes) {
  return h(
    'select',
    attributes,
    Object.entries(options).map(([key, text]) => h('option', { value: key, selected: key === value }, text)),
  );
}

/** A choice that is kept in the address. */
export const picker = (label, name, options, value = param(name)) =>
  h(
    'label',
    null,
    label,
    select(options, value, { id: `pick-${name}`, onchange: (event) => go(here({ [name]: event.target.value })) }),
  );

export const filters = (...controls) => h('div', { class: 'row filters' }, controls);

/** Narrows a page to a month or a charge. Any other stretch of days can be given in the address. */
export function dayFilters(role = 'seller') {
  const charges = Object.fromEntries(billedKinds(role).map((kind) => [kind.name, kind.label]));
  const year = yearDays();
  const days = chosenDays();
  const month = (offset, day) => new Date(Date.UTC(Number(year.start.slice(0, 4)), 5 + offset, day));
  const months = Array.from({ length: 12 }, (_, i) => [
    [month(i, 1), month(i + 1, 0)].map((date) => date.toISOString().slice(0, 10)).join(' to '),
    month(i, 1).toLocaleDateString('en-US', { month: 'short', year: 'numeric', timeZone: 'UTC' }),
  ]);
  const chosen = `${days.start} to ${days.end}`;
  const options = { [`${year.start} to ${year.end}`]: 'Whole year', ...Object.fromEntries(months) };
  const onchange = ({ target }) => {
    const [start, end] = target.selectedIndex ? target.value.split(' to ') : [];
    go(here({ start, end }));
  };
  return filters(
    select({ ...options, [chosen]: options[chosen] ?? chosen }, chosen, {
      id: 'pick-days',
      'aria-label': 'Days',
      onchange,
    }),
    select({ '': 'All charges', ...charges }, param('charge'), {
      id: 'pick-charge',
      'aria-label': 'Charge',
      onchange: (event) => go(here({ charge: event.target.value })),
    }),
  );
}

/** Stands in place of figures that could not be had, so that none is taken for zero. */
export function failure(error, what = 'This page') {
  if (!(error instanceof ApiError)) console.error(error);
  if (error.isDenied) return notice('', `${what}: not open to you`, error.message);
  if (error.isNotFound) {
    const names = (error.nearest ?? []).map((name) => link(...name));
    return notice(
      'warn',
      'Not found',
      error.message,
      names.length > 0 && h('p', null, 'Nearest names: ', joined(names)),
    );
  }
  if (error.isRefusal)
    return notice(
      'warn',
      `${what} cannot be shown`,
      error.message,
      h('p', null, link('Back to the overview', href('', { year: null, market: null }))),
    );
  return notice(
    'bad',
    error instanceof ApiError ? `${what}: service down` : `${what}: the console failed`,
    error.message,
    button('Try again', redraw),
  );
}

/** A button that changes something, after asking where there is a question, and then draws the page again. */
export function command(text, question, work) {
  const cause = h('span', { class: 'toned bad', role: 'alert' });
  const press = button(text, async () => {
    if (question && !confirm(question)) return;
    press.disabled = true;
    await work().then(redraw, (error) => {
      cause.textContent = ` ${error.message}`;
    });
    press.disabled = false;
  });
  return h('span', null, press, cause);
}

/** A part of a page that loads, and fails, by itself. */
export function later(what, load, waiting = h('div', { class: 'card waiting' }, `${what}: loading…`)) {
  const place = h('div', { class: 'later', 'aria-busy': 'true' }, waiting);
  Promise.resolve()
    .then(load)
    .catch((error) => failure(error, what))
    .then((parts) => {
      put(place, parts);
      place.ariaBusy = null;
    });
  return place;
}
