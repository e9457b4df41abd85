// The facts queue, and the messages that could not be handled.
import { get, post } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { h, put } from '../lib/dom.js';
import { badge, card, command, later, notice } from '../lib/parts.js';
import { table } from '../lib/table.js';

const STATES = {
  clear: ['Clear', 'good'],
  behind: ['Behind', 'warn'],
  unread: ['Unread', 'bad'],
  unknown: ['Not known', 'bad'],
};

const OUTCOMES = {
  handled: ['good', 'was handled'],
  failed_again: ['bad', 'failed again'],
  requeued: ['warn', 'is back on its queue, and its service has not yet answered'],
};

/** The message last replayed, kept until the page has been drawn again and has shown its outcome. */
let replayed;

export const factsQueueCard = (queue) =>
  card(
    'Facts queue',
    h(
      'p',
      null,
      badge(...STATES[queue.state]),
      ' ',
      queue.cause || 'Every message that the broker confirmed is taken.',
    ),
    Number(queue.refused) > 0 && h('p', null, `Refused messages whose facts this market lacks: ${queue.refused}.`),
  );

async function allMessages() {
  const messages = [];
  let token = '';
  do {
    const page = await get('errors', { market: null, page_token: token });
    messages.push(...page.messages);
    token = page.nextPageToken;
  } while (token);
  return messages;
}

async function faultList(id) {
  const [message] = (await get('errors', { market: null, id })).messages;
  const faults = message.refused.flatMap((event) =>
    event.faults.map((fault) => h('li', null, `Event ${event.eventId}, ${fault.field}: ${fault.cause}`)),
  );
  return h('ul', null, faults);
}

/** A list gives only a message's first faults, so the rest are fetched when the reader asks for them. */
function faultsOf(row) {
  const place = h('div', null);
  const ontoggle = () =>
    put(
      place,
      later('Faults', () => faultList(row.id)),
    );
  return h('details', { ontoggle }, h('summary', null, `All ${row.faults} faults`), place);
}

function outcomeNotice(message) {
  const [tone, text] = OUTCOMES[message.outcome];
  return notice(tone, `Message ${message.id} ${text}`, message.outcome === 'failed_again' && message.reason);
}

export async function errorQueue() {
  const outcome = replayed && outcomeNotice(replayed);
  replayed = null;
  const act = (verb, { id }) => post(`errors/${verb}`, { id, market: null });
  const replay = async (row) => {
    [replayed] = (await act('replay', row)).messages;
  };
  const columns = [
    col.instant('Failed', 'failedAt'),
    col.text('Id', 'id'),
    col.text('Queue', 'queue'),
    col.prose('Reason', 'reason', { show: (row) => h('div', null, row.reason, row.faults > 1 && faultsOf(row)) }),
    col.prose('Message', 'body', {
      show: (row) => h('details', null, h('summary', null, `${row.bytes} bytes`), h('code', null, row.body)),
    }),
    col.actions((row) => [
      command('Replay', null, () => replay(row)),
      ' ',
      command('Discard', 'Delete this message for good?', () => act('discard', row)),
    ]),
  ];
  const options = { sort: '-Failed', size: 10, empty: 'No message has failed.' };
  return [outcome, table('Error queue', await allMessages(), columns, options)];
}
