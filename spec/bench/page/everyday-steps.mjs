import { formOf, withName } from './form.mjs';
import { isSame, parsed, recordOf, times } from './records.mjs';
import { countBytes } from './stored-bytes.mjs';

const EDITS = 100;
const EDIT_GAP_MS = 20;
const READS = 1_000;

const nameOf = (edit) => `Typed ${edit}`;
const LAST_NAME = nameOf(EDITS - 1);
const middleOf = (rows) => rows / 2;
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function check(isRight, problem) {
  if (!isRight) throw new Error(problem);
}

/**
 * The steps on one large value. `openForm(row)` resolves to an adapter for a form and the name in
 * that row: `set(form)`, `get()`, `setName(name)`, `getName()`, `watch(listener)`,
 * `watchName(listener)`, and `saved()`, which resolves once all earlier writes are saved.
 */
function formSteps({ openForm }) {
  let adapter, form, row, heard, bytesHanded, lastHeard;

  function watch() {
    heard = { names: new Set() };
    lastHeard = Promise.withResolvers();
    adapter.watchName((name) => {
      heard.names.add(name);
      if (name === LAST_NAME) lastHeard.resolve();
    });
    adapter.watch((whole) => (heard.whole = whole));
  }

  return {
    async fillForm(rows) {
      row = middleOf(rows);
      form = formOf(rows);
      adapter = await openForm(row);
      await adapter.set(form);
      await adapter.saved();
      watch();
      bytesHanded = countBytes();
    },

    /** Watches the form that another tab has filled. */
    async watchForm(rows) {
      row = middleOf(rows);
      adapter = await openForm(row);
      watch();
    },

    untilLastEdit: () => lastHeard.promise,

    async type(how) {
      for (let edit = 0; edit < EDITS; edit++) {
        if (how === 'path') adapter.setName(nameOf(edit));
        else adapter.set((form = withName(form, row, nameOf(edit))));
        await pause(EDIT_GAP_MS);
      }
      await adapter.saved();
    },

    /** A store that `coalesces` may skip names, when it falls behind the typing. */
    checkWatchers(coalesces) {
      const missed = times(EDITS, nameOf).filter((name) => !heard.names.has(name));
      const isAllowed = coalesces ? !missed.includes(LAST_NAME) : missed.length === 0;
      check(isAllowed, `The field's watcher missed ${missed.length} edits.`);
      check(heard.whole?.rows[row].name === LAST_NAME, "The form's watcher missed the last edit.");
    },

    bytesHanded: () => bytesHanded(),

    readName() {
      let right = 0;
      for (let read = 0; read < READS; read++) if (adapter.getName() === LAST_NAME) right++;
      check(right === READS, `${READS - right} reads did not give the last edit.`);
    },

    async checkForm(rows) {
      const expected = withName(formOf(rows), middleOf(rows), LAST_NAME);
      const found = (await openForm(middleOf(rows))).get();
      check(isSame(found, expected), 'The form was not read back as it was last edited.');
    },
  };
}

/**
 * The steps on a growing list. `openList(kind)` resolves to an adapter: `add(item)`,
 * `watch(listener)`, `items()` and `saved()`. Only this store has more than one kind of list.
 */
function listSteps({ openList }) {
  let adapter, items, length;
  const itemsOf = (count) => parsed(times(count, (index) => recordOf(index)));

  return {
    async prepareList(kind, count) {
      items = itemsOf(count);
      adapter = await openList(kind);
      adapter.watch?.((list) => (length = list.length));
    },

    async addAll() {
      for (const item of items) adapter.add(item);
      await adapter.saved();
      check(!adapter.watch || length === items.length, `The watcher last got ${length} items.`);
    },

    async checkList(kind, count) {
      const found = (await openList(kind)).items();
      check(isSame(found, itemsOf(count)), 'The list was not read back as it was added.');
    },
  };
}

export const stepsFor = (contender) => ({ ...formSteps(contender), ...listSteps(contender) });
