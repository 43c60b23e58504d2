import { setTimeout as sleep } from 'node:timers/promises';
import { engines, type Tab } from './support/driver';
import { eventually, useSite } from './support/site';

const TEXTS = {
  payee: 'The Harbour Road Housing Association, flat 12',
  message: 'Rent for March, less the plumber, as we agreed',
};

/** Shows a form whose state `persist` saves. It is large enough for a save to take its time. */
function showForm(storage) {
  const initial = { payee: '[]', message: '[]', polls: 0, terms: 'terms '.repeat(20_000) };
  const state$ = new BehaviorSubject(initial);
  library.persist(store, 'user', 'payment', {
    state$,
    restore: (state) => state$.next(state),
    initial,
    storage,
  });
  globalThis.change = (fields) => state$.next({ ...state$.value, ...fields });

  const form = document.documentElement.appendChild(document.createElement('form'));
  for (const name of ['payee', 'message', 'polls']) {
    const input = form.appendChild(Object.assign(document.createElement('input'), { name }));
    input.oninput = () => change({ [name]: input.value });
    state$.subscribe((state) => input.value === String(state[name]) || (input.value = state[name]));
  }
}

const readForm = () => Object.fromEntries(new FormData(document.forms[0]));

/** Types between the brackets, where a caret that is lost would show. Tabs in the background have slow timers, so the test keeps the pace. */
async function type(tab: Tab, name: string) {
  await tab.run((name) => {
    document.forms[0][name].focus();
    document.forms[0][name].setSelectionRange(1, 1);
  }, name);
  for (const letter of TEXTS[name]) {
    await tab.run((letter) => {
      const input = document.activeElement as HTMLInputElement;
      input.setRangeText(letter, input.selectionStart, input.selectionEnd, 'end');
      input.dispatchEvent(new Event('input'));
    }, letter);
    await sleep(10);
  }
}

describe.each(engines)('edits in %s', (engine) => {
  const site = useSite(engine);

  it.each(['secureStorage', 'secureStorageEncrypted'])(
    'lose no character in %s, when two tabs type into one form while a third polls',
    async (storage) => {
      async function openForm() {
        const tab = await site.openStore();
        await tab.run(showForm, storage);
        return tab;
      }
      const tabs = [await openForm(), await openForm(), await openForm()];
      let isTyping = true;
      let polls = 0;
      async function poll() {
        for (; isTyping; await sleep(30)) await tabs[2].run((polls) => change({ polls }), ++polls);
      }

      const typing = Promise.all([type(tabs[0], 'payee'), type(tabs[1], 'message')]);
      await Promise.all([typing.finally(() => (isTyping = false)), poll()]);

      const expected = {
        payee: `[${TEXTS.payee}]`,
        message: `[${TEXTS.message}]`,
        polls: `${polls}`,
      };
      for (const tab of tabs) {
        await eventually(tab, readForm).toEqual(expected);
        expect(await tab.run(() => logs)).toEqual([]);
      }
      expect(await (await openForm()).run(readForm)).toEqual(expected);
    },
  );
});
