// Draws the view that the address names, and the frame around it.
import { canOpen } from './lib/account.js';
import { get } from './lib/api.js';
import { yearOf } from './lib/days.js';
import { h, put } from './lib/dom.js';
import { today } from './lib/format.js';
import { checkHealth } from './lib/health.js';
import { loadKinds } from './lib/kinds.js';
import { unknown } from './lib/names.js';
import { failure, heading } from './lib/parts.js';
import { ROOT, go, here, href, param, remember, view } from './lib/route.js';
import { obligationsOf } from './shared/obligations.js';
import { MENU, VIEWS } from './views.js';

const main = document.getElementById('view');
const menu = document.getElementById('menu');
const years = document.getElementById('year');
const find = document.getElementById('find');
const brand = document.getElementById('brand');
let drawing = 0;
let drawnView;

/** An LSE may not read the directory, so its years are those of its obligations. */
const obligedYears = () =>
  obligationsOf().then(
    (rows) => [...new Set(rows.map((row) => yearOf(row.start)))].sort(),
    () => [],
  );

/** Without the list of years, a page can still show what its own services hold. */
async function chooseYear(turn) {
  const known = await get('directory').then(
    (directory) => directory.years,
    (error) => (error.isDenied ? obligedYears() : []),
  );
  if (turn !== drawing) return;
  const now = yearOf(today());
  if (!param('year')) remember({ year: known.includes(now) ? now : (known.at(-1) ?? now) });
  const all = [...new Set([...known, param('year')])].sort();
  if (all.join() !== [...years.options].map((option) => option.value).join())
    put(
      years,
      all.map((year) => h('option', null, year)),
    );
  Object.assign(years, { value: param('year'), hidden: false });
}

function drawMenu(section) {
  put(
    menu,
    MENU.filter(({ path }) => canOpen(path)).map(({ path, label, apart }) =>
      h('a', { href: href(path), class: apart && 'apart', 'aria-current': path === section && 'page' }, label),
    ),
  );
  const current = menu.querySelector('[aria-current]');
  if (current) menu.scrollLeft = current.offsetLeft - (menu.clientWidth - current.offsetWidth) / 2;
  brand.href = href('');
  put(brand, 'capsettle', param('market') && h('small', { class: 'quiet' }, ` ${param('market')}`));
}

async function contentOf(page) {
  try {
    if (!page) throw unknown('page', view(), MENU.map((item) => item.path).filter(Boolean), href);
    await loadKinds();
    return await page.draw();
  } catch (error) {
    return [heading(page?.title ?? 'Unknown page'), failure(error)];
  }
}

async function draw() {
  if (view() === '' && !canOpen('')) return go(href(MENU.find(({ path }) => canOpen(path)).path), { replace: true });
  const turn = ++drawing;
  const page = VIEWS.get(view());
  const focused = document.activeElement.id;
  main.ariaBusy = 'true';
  main.classList.add('leaving');
  checkHealth(true);
  const choosing = chooseYear(turn);
  if (!param('year')) await choosing;
  if (turn !== drawing) return;
  drawMenu(page?.section);
  const content = await contentOf(page);
  if (turn !== drawing) return;

  put(main, content);
  main.classList.remove('leaving');
  main.ariaBusy = null;
  document.title = `${main.querySelector('h1').textContent} · capsettle`;
  const isSameView = drawnView === `${view()} ${param('id')}`;
  if (drawnView !== undefined)
    ((isSameView && document.getElementById(focused)) || main).focus({ preventScroll: true });
  if (history.state || !isSameView) scrollTo(0, history.state?.scroll ?? 0);
  drawnView = `${view()} ${param('id')}`;
}

document.addEventListener('click', (event) => {
  const anchor = event.target.closest('a[href]');
  if (!anchor || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  if (anchor.hash === '#view') {
    event.preventDefault();
    main.focus();
  } else if (anchor.origin === location.origin && anchor.pathname.startsWith(ROOT)) {
    event.preventDefault();
    go(anchor.href);
  }
});

document.addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target.matches('input, select, textarea')) return;
  event.preventDefault();
  find.elements.q.select();
  find.elements.q.focus();
});

find.addEventListener('submit', (event) => {
  event.preventDefault();
  go(href('find', { q: find.elements.q.value.trim() }));
});

years.addEventListener('change', () => go(here({ year: years.value, start: null, end: null })));
addEventListener('popstate', draw);
addEventListener('redraw', draw);
draw();
