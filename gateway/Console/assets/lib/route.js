// The address holds the whole state of a view, so any view can be bookmarked or sent on.
export const ROOT = '/console/';

/** What every link carries on. */
const CARRIED = ['market', 'year'];

export const view = () => location.pathname.slice(ROOT.length).replace(/\/$/, '');

export const param = (name) => new URLSearchParams(location.search).get(name) ?? '';

export const params = (...names) => Object.fromEntries(names.map((name) => [name, param(name)]));

/** A list of objects, kept as JSON. Anything else reads as an empty list. */
export function listParam(name) {
  try {
    return JSON.parse(param(name)).filter((item) => item instanceof Object);
  } catch {
    return [];
  }
}

function address(path, values) {
  const query = String(
    new URLSearchParams(Object.entries(values).filter(([, value]) => value != null && value !== '' && value !== false)),
  );
  return `${ROOT}${path}${query && '?'}${query.replaceAll('%2F', '/')}`;
}

export const href = (path, values) =>
  address(path, { ...values, ...params(...CARRIED.filter((name) => !(name in (values ?? {})))) });

/** This view, with some values changed. */
export const here = (changes) =>
  address(view(), { ...Object.fromEntries(new URLSearchParams(location.search)), ...changes });

/** Records a change that the view already shows. */
export const remember = (changes) => history.replaceState(history.state, '', here(changes));

export const redraw = () => dispatchEvent(new Event('redraw'));

export function go(url, { replace = false } = {}) {
  history.replaceState({ scroll: scrollY }, '');
  history[replace ? 'replaceState' : 'pushState'](null, '', url);
  redraw();
}
