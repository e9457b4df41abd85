// Who is signed in, and which pages their roles can use. The gateway decides: this only leaves out what it would refuse.
import { acting, get } from './api.js';
import { h, put } from './dom.js';
import { redraw } from './route.js';
import { announceSignOut, followSession } from './session.js';

const MONEY = ['operator', 'billing'];
const PAGES = {
  '': [...MONEY, 'seller'],
  sellers: [...MONEY, 'seller'],
  resources: [...MONEY, 'seller'],
  emergencies: [...MONEY, 'seller'],
  lses: [...MONEY, 'lse'],
  statements: [...MONEY, 'seller', 'lse'],
  'month-end': [...MONEY, 'seller', 'lse'],
  replacements: [...MONEY, 'seller', 'publisher'],
  'what-if': [...MONEY, 'seller'],
  advice: ['operator', 'seller'],
  risk: ['operator', 'seller'],
  studies: ['operator'],
  operations: ['operator'],
};

/** Null while the server does not answer, and then nothing is left out. */
const me = await get('me', { market: null }).catch(() => null);

export const has = (...roles) => !me || me.roles.some((role) => roles.includes(role));

/** Whether the user may see every party's money. */
export const seesAll = () => has(...MONEY);

/** The sellers or LSEs that the user acts for. They exist, though the market may lack their data. */
export const ownParties = (role) => me?.[`${role}s`] ?? [];

export const canOpen = (path) => !PAGES[path] || has(...PAGES[path]);

/** One who acts for several sellers or LSEs sees one of each at a time. */
function picker(role, label, names) {
  const kept = sessionStorage.getItem(role);
  acting[role] = names.includes(kept) ? kept : names[0];
  const select = h(
    'select',
    { 'aria-label': label },
    names.map((name) => h('option', null, name)),
  );
  select.value = acting[role];
  select.addEventListener('change', () => {
    sessionStorage.setItem(role, (acting[role] = select.value));
    redraw();
  });
  return select;
}

if (me && me.name !== 'anonymous') {
  const signOut = h('form', { method: 'post', action: '/auth/sign-out' }, h('button', null, 'Sign out'));
  signOut.addEventListener('submit', announceSignOut);
  followSession(me);
  const mustChoose = !seesAll() && me.sellers.length + me.lses.length > 1;
  put(
    document.getElementById('account'),
    mustChoose && [
      me.sellers.length > 0 && picker('seller', 'Seller', me.sellers),
      me.lses.length > 0 && picker('lse', 'LSE', me.lses),
    ],
    h('span', { class: 'quiet', title: me.roles.join(', ') }, me.name),
    signOut,
  );
}
