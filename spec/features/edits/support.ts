import { persist } from 'rx-context-store';
import { BehaviorSubject } from 'rxjs';
import { createLog } from '../../support/record';
import { browserProfile } from '../../support/stores';
import { SECOND } from '../../support/virtual-time';

export const FORM = { name: 'Ada', note: '', address: { city: 'Oslo', zip: '0150' } };

export const SEALED = { defaultStorage: 'secureStorageEncrypted' };
export const PLAIN_AND_SEALED = [
  ['plain', {}],
  ['sealed', SEALED],
] as const;

/** Long enough for any tab to fold a quiet key, and to compact the journal after it. */
export const UNTIL_FOLDED = 150 * SECOND;

/** The store options that declare the user's key `form`. */
export const declared = (form) => ({ entries: { user: { form } } });

/** A tab's calls on the user's key `form`. A write that is refused fails the test. */
export function formIn(tab, log = createLog()) {
  const { store } = tab;
  const accepted = (isAccepted) =>
    expect([isAccepted, ...(isAccepted ? [] : log.codes())]).toEqual([true]);
  return {
    tab,
    store,
    log,
    get value() {
      return store.getData('user', 'form');
    },
    get envelope() {
      return store.getDataMetadata('user', 'form');
    },
    get state() {
      return store.getEntryInfo('user', 'form').state;
    },
    set: (dataPath, value, options = {}) =>
      accepted(store.setData('user', 'form', value, { dataPath, ...options })),
    remove: (dataPath) => accepted(store.deleteData('user', 'form', { dataPath })),
    merge: (partial) => accepted(store.mergeData('user', 'form', partial)),
    batch: (fields) =>
      accepted(
        store.batchSet(
          Object.entries(fields).map(([dataPath, value]) => ({
            boundary: 'user',
            key: 'form',
            dataPath,
            value,
          })),
        ),
      ),
    replace: (value, options = {}) => accepted(store.setData('user', 'form', value, options)),
  };
}

/** A `BehaviorSubject` that `persist` keeps under the key. */
export function hostIn({ store }, initial) {
  const state$ = new BehaviorSubject<any>(initial);
  persist(store, 'user', 'form', { state$, initial, restore: (state) => state$.next(state) });
  return {
    get state() {
      return state$.value;
    },
    change: (change) => state$.next({ ...state$.value, ...change(state$.value) }),
  };
}

/** A device on which `value` is saved as the form. Every tab gets `options`, and a log of its own. */
export async function deviceWith(value, options = {}) {
  const profile = browserProfile();
  const { device, advance } = profile;
  if (value !== undefined)
    await profile.seed((store) => store.setData('user', 'form', value), options);

  async function openForm(more = {}) {
    const log = createLog();
    await advance(1);
    return formIn(await profile.visit({ ...options, ...more, onLog: log.onLog }), log);
  }

  /** What a new tab reads. */
  const savedForm = (more = {}) => profile.saved('user', 'form', {}, { ...options, ...more });

  /** Keeps back all messages between tabs, until the function that it gives is called. */
  function holdMessages() {
    const held = [];
    device.onMessage = ({ deliver }) => held.push(deliver);
    return async () => {
      device.onMessage = undefined;
      for (const deliver of held) deliver();
      await device.settle();
    };
  }

  /** The records on the disk. See docs/format.md. */
  const records = () =>
    [...device.indexedDB].flatMap(([item, text]) =>
      text
        .split('\n')
        .slice(1, -1)
        .map((line) => ({ item, line, kind: line.split('\t')[1], payload: line.split('\t')[4] })),
    );

  return {
    ...profile,
    openForm,
    savedForm,
    holdMessages,
    records,
    kinds: () => records().map(({ kind }) => kind),

    /** Runs and saves the steps in order, while no tab hears of another. Then they all do. */
    async apart(...steps) {
      const deliver = holdMessages();
      for (const step of steps) {
        await advance(1);
        await step();
        await device.settle();
      }
      await deliver();
    },

    /** Checks that the tabs show `expected`, and that a new one does. */
    async expectEverywhere(expected, ...forms) {
      await device.settle();
      const found = [...forms.map(({ value }) => value), await savedForm()];
      expect(found).toEqual(found.map(() => expected));
    },
  };
}

/** Such a device with two open tabs. */
export async function twoTabs(value, options = {}) {
  const device = await deviceWith(value, options);
  const [first, second] = [await device.openForm(), await device.openForm()];
  return {
    ...device,
    first,
    second,
    /** Checks the value everywhere, and the codes that the first and the second tab have logged. */
    async expectEnd(expected, codes = [[], []]) {
      await device.expectEverywhere(expected, first, second);
      expect([first.log.codes(), second.log.codes()]).toEqual(codes);
    },
  };
}

export const SECOND_CONFLICTS = [[], ['conflict']];
