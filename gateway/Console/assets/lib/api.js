// Every call to the server goes through here.
import { param } from './route.js';

const GRPC = { invalid: 3, notFound: 5, denied: 7, notNow: 9, aborted: 10, unauthenticated: 16 };
const MOST_RESTARTS = 5;

export class ApiError extends Error {
  constructor(message, code) {
    super(message);
    this.code = code;
    this.isNotFound = code === GRPC.notFound;
    this.isDenied = code === GRPC.denied || code === GRPC.unauthenticated;
    this.isRefusal = this.isNotFound || this.isDenied || code === GRPC.invalid || code === GRPC.notNow;
  }
}

export const notFound = (message) => new ApiError(message, GRPC.notFound);

export const invalid = (message) => new ApiError(message, GRPC.invalid);

export const goToSignIn = () =>
  location.assign(`/auth/sign-in?${new URLSearchParams({ return: location.pathname + location.search })}`);

async function send(url, options) {
  let response;
  try {
    response = await fetch(url, options);
  } catch {
    throw new ApiError('The server does not answer.');
  }
  // Without a session there is nothing to draw, so the call never answers.
  if (response.status === 401) return new Promise(() => goToSignIn());
  const body = await response.json().catch(() => null);
  if (response.ok && body) return body;
  throw new ApiError(body?.message || `The server answered ${response.status}.`, body?.code);
}

const withMarket = (values) =>
  Object.fromEntries(
    Object.entries({ market: param('market'), ...values }).filter(([, value]) => value != null && value !== ''),
  );

/** The seller and LSE that a query is for when it names neither. Only a user who acts for several has them. */
export const acting = {};

const withParty = (query) => (query?.seller || query?.lse ? query : { ...query, ...acting });

export const get = (path, query) => send(`/v1/${path}?${new URLSearchParams(withMarket(withParty(query)))}`, {});

/** For a request that has no market, pass `market: null`. */
export const post = (path, body) =>
  send(`/v1/${path}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(withMarket(body)),
  });

export const remove = (path) => send(`/v1/${path}`, { method: 'DELETE' });

/** A list's answer, with the rows of all its pages in `field`. One that changes between its pages is read again. */
export async function answer(path, field, query) {
  let rows = [];
  let token = '';
  let restarts = 0;
  for (;;) {
    try {
      const page = await get(path, { ...query, page_size: 50000, page_token: token });
      rows = rows.concat(page[field]);
      token = page.nextPageToken;
      if (!token) return { ...page, [field]: rows };
    } catch (error) {
      if (error.code !== GRPC.aborted || ++restarts > MOST_RESTARTS) throw error;
      rows = [];
      token = '';
    }
  }
}

/** Only the rows. A list of amounts needs its whole `answer`, which says what is withheld. */
export const list = async (path, field, query) => (await answer(path, field, query))[field];

/** The rows of a list that is read from a cursor, up to the page that reaches `most`. Only an empty page ends it. */
export async function feed(path, field, cursorOf, query, most = Infinity) {
  for (let rows = []; ;) {
    const page = (await get(path, { ...query, page_size: 20000, after: rows.length ? cursorOf(rows.at(-1)) : null }))[
      field
    ];
    rows = rows.concat(page);
    if (page.length === 0 || rows.length >= most) return rows;
  }
}
