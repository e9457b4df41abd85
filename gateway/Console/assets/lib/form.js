// Forms. One that is refused keeps what was typed, and marks each field at fault.
import { isDate } from './days.js';
import { h, put } from './dom.js';
import { failure, notice, select } from './parts.js';

/** What is wrong with a form, by the name of the field. */
export class Faults extends Error {
  constructor(byField) {
    super(Object.values(byField).join(' '));
    this.byField = byField;
  }
}

const KINDS = {
  number: {
    attributes: { inputmode: 'decimal' },
    fault: (text) => !/^(\d+\.?\d*|\.\d+)$/.test(text) && `'${text}' is not a number such as 12.5.`,
  },
  whole: {
    attributes: { inputmode: 'numeric' },
    fault: (text) => !/^\d{1,9}$/.test(text) && `'${text}' is not a whole number.`,
  },
  date: {
    attributes: { placeholder: 'YYYY-MM-DD' },
    fault: (text) => !isDate(text) && `'${text}' is not a date such as 2026-07-01.`,
  },
};

let serial = 0;

function control(field, value, attributes) {
  if (field.options) return select(field.options, value, attributes);
  if (field.kind === 'check') return h('input', { ...attributes, type: 'checkbox', checked: Boolean(value) });
  if (field.kind === 'files') return h('input', { ...attributes, type: 'file' });
  return h('input', {
    ...attributes,
    ...KINDS[field.kind]?.attributes,
    value,
    autocomplete: 'off',
    spellcheck: 'false',
  });
}

function fieldOf(field, value, values) {
  const id = `field-${++serial}`;
  const fault = h('small', { class: 'fault', id: `${id}-fault` });
  const choices = field.suggest && h('datalist', { id: `${id}-choices` });
  const input = control(field, value, {
    id,
    name: field.name,
    list: choices?.id,
    'aria-required': !field.optional && field.kind !== 'check' && 'true',
    'aria-describedby': `${id}-fault ${id}-hint`,
  });
  // Suggestions only help: the form works without them.
  if (choices)
    input.addEventListener('focus', () =>
      field.suggest(values()).then(
        (names) =>
          put(
            choices,
            [...new Set(names)].map((name) => h('option', { value: name })),
          ),
        () => put(choices),
      ),
    );
  return {
    ...field,
    input,
    node: h(
      'div',
      { class: 'field' },
      h('label', { for: id }, field.label),
      input,
      choices,
      fault,
      h('small', { id: `${id}-hint` }, field.hint),
    ),
    read: () =>
      field.kind === 'check' ? input.checked : field.kind === 'files' ? [...input.files] : input.value.trim(),
    mark: (text) => {
      input.ariaInvalid = text ? 'true' : null;
      put(fault, text);
    },
  };
}

function faultOf(field) {
  const value = field.read();
  return value.length === 0 ? !field.optional && 'This is needed.' : KINDS[field.kind]?.fault(value);
}

/** The server starts a refusal with the field's name, or with a path that ends in it. */
function faultsOf(error) {
  if (error instanceof Faults) return error.byField;
  const named = error.isRefusal
    ? error.message.split('\n').map((line) => /^(?:[^:]*[ .])?(\w+): (.*)$/.exec(line))
    : [];
  return Object.fromEntries(named.filter(Boolean).map(([, name, cause]) => [name, cause]));
}

/**
 * A field has a `name` and a `label`, and may have `kind`, `options`, `optional`, `hint` and `suggest(values)`.
 * `submit(values)` gives what to show under the form, which is taken away again when a field changes.
 */
export function form(fieldList, initial, label, submit) {
  const values = () => Object.fromEntries(fields.map((field) => [field.name, field.read()]));
  const fields = fieldList.map((field) => fieldOf(field, initial[field.name] ?? '', values));
  const answer = h('div', { class: 'stack', 'aria-live': 'polite' });
  let edits = 0;

  /** Runs one step of the form, such as a second button in its answer. */
  async function attempt(work) {
    if (node.ariaBusy === 'true') return;
    const editsBefore = edits;
    fields.forEach((field) => field.mark(null));
    node.ariaBusy = 'true';
    try {
      const faults = fields.map((field) => [field.name, faultOf(field)]).filter(([, fault]) => fault);
      if (faults.length > 0) throw new Faults(Object.fromEntries(faults));
      const parts = await work(values(), attempt);
      put(answer, edits === editsBefore && parts);
    } catch (error) {
      const faults = faultsOf(error);
      const marked = fields.filter((field) => field.name in faults);
      marked.forEach((field) => field.mark(faults[field.name]));
      marked[0]?.input.focus();
      put(
        answer,
        marked.length === 0 &&
          (error instanceof Faults || error.isRefusal
            ? notice('bad', 'Refused', error.message)
            : failure(error, label)),
      );
    } finally {
      node.ariaBusy = null;
    }
  }

  const grid = h(
    'div',
    {
      class: 'fields',
      oninput: () => {
        edits++;
        put(answer);
      },
    },
    fields.map((field) => field.node),
  );
  const node = h(
    'form',
    {
      class: 'stack',
      novalidate: true,
      onsubmit: (event) => {
        event.preventDefault();
        attempt(submit);
      },
    },
    grid,
    h('div', { class: 'row' }, h('button', { class: 'primary' }, label)),
    answer,
  );
  return node;
}
