// A study of any kind as a job: starting it, watching it, and the page that then shows its report.
import { get, post } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { h, put } from '../lib/dom.js';
import { Faults } from '../lib/form.js';
import { instant, words } from '../lib/format.js';
import { unknown } from '../lib/names.js';
import { badge, card, command, failure, heading, later, notice, quiet } from '../lib/parts.js';
import { go, href, param, redraw } from '../lib/route.js';

const TONES = { done: 'good', failed: 'bad', running: 'warn', queued: 'warn' };
const WATCH_EVERY = 500;

export const STUDY_FIELDS = [
  { name: 'name', label: 'Name', optional: true },
  {
    name: 'files',
    label: 'Study file',
    kind: 'files',
    optional: true,
    hint: 'From capsettle studies pack. With none, the example study is run.',
  },
  {
    name: 'trials',
    label: 'Trials',
    kind: 'whole',
    optional: true,
    hint: 'Simulated years. Blank for the study’s own.',
  },
  { name: 'seed', label: 'Seed', kind: 'whole', optional: true },
  {
    name: 'load_scale',
    label: 'Load scale',
    kind: 'number',
    optional: true,
    hint: 'Multiplies the load. Blank for the load that meets the target.',
  },
];

const isUnderWay = (job) => job.state === 'queued' || job.state === 'running';

export const pathOf = (id) => `studies/${encodeURIComponent(id)}`;

export const jobs = async () => (await get('studies', { page_size: 1000 })).studies;

const stateBadge = (job) => badge(words(job.state), TONES[job.state]);

export const stateColumn = () => col.text('State', 'state', { show: stateBadge });

/** Calls `again` for as long as `place` is on the page and the answer is true. */
function watch(place, again) {
  setTimeout(async () => {
    try {
      if (place.isConnected && (await again())) watch(place, again);
    } catch (error) {
      put(place, failure(error, 'Progress'));
    }
  }, WATCH_EVERY);
  return place;
}

/** A packed study as the field of a request. One that is compressed travels as it is, in base64. */
async function packed(file) {
  if (!file.name.endsWith('.gz')) return { study_json: await file.text() };
  const bytes = new Uint8Array(await file.arrayBuffer());
  return { study_gzip: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')) };
}

/** Starts the study that a form describes, and goes to the view that shows it. */
export async function start({ files: [file], trials, seed, load_scale: loadScale, ...values }, view) {
  const request = {
    ...values,
    trials: trials ? Number(trials) : null,
    seed,
    load_scale: loadScale ? Number(loadScale) : null,
    ...(file ? await packed(file) : { example: true }),
  };
  const job = await post('studies', request).catch((error) => {
    throw error.isRefusal && /^study_(json|gzip)/.test(error.message)
      ? new Faults({ files: error.message.replace(/^study_(json|gzip): /, '') })
      : error;
  });
  go(href(view, { id: job.id, seller: job.seller }));
}

function progress(first) {
  const place = h('div', { class: 'stack' });
  const show = (job) =>
    put(
      place,
      h('progress', { 'aria-label': 'This pass', max: 1, value: job.state === 'running' && job.passDone }),
      quiet(
        job.state === 'queued' ? 'Queued.' : `Pass ${job.pass}, ${Math.floor(job.passDone * 100)}% done: ${job.stage}`,
      ),
    );
  show(first);
  return card(
    'Progress',
    watch(place, async () => {
      const job = await get(pathOf(first.id), { seller: first.seller });
      show(job);
      if (!isUnderWay(job) && place.isConnected) redraw();
      return isUnderWay(job);
    }),
  );
}

function body(job, report) {
  if (isUnderWay(job)) return progress(job);
  if (job.state === 'done') return later('The report', () => report(job.id, job));
  return notice(TONES[job.state] ?? '', words(job.state), job.cause);
}

/** The page of the job in the address. `describe(job)` gives its `trail`, its `kind` in words and its `standing`. */
export async function jobPage(report, describe) {
  const id = param('id');
  const job = await get(pathOf(id || '-'), { seller: param('seller') }).catch(async (error) => {
    if (!error.isNotFound) throw error;
    const others = (await jobs()).map((other) => other.id);
    throw unknown('study', id, others);
  });
  const { trail, kind, standing } = describe(job);
  const cancel = () => post(`${pathOf(id)}/cancel`, { seller: job.seller });
  return [
    heading(job.name || `Study ${job.id}`, {
      trail,
      about: `${kind} · id ${job.id} · started ${instant(job.startedAt)} by ${job.startedBy} · ${standing}`,
      tools: [stateBadge(job), isUnderWay(job) && command('Cancel the study', 'Cancel this study?', cancel)],
    }),
    body(job, report),
  ];
}
