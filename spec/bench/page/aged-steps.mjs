import { times } from './records.mjs';

const ERASED = '"erased","model"';

const answerOf = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** Copies what one real erase has left on both disks, since thousands would take minutes. */
async function copyErase(users) {
  const namesLike = (name) => users.map((user) => name.replace('"model"', `"${user}"`));
  const note = Object.keys(localStorage).find((name) => name.includes(ERASED));
  for (const name of namesLike(note)) localStorage.setItem(name, localStorage.getItem(note));

  const database = await answerOf(indexedDB.open('rxcs:context-store'));
  const journal = () => database.transaction('journal', 'readwrite').objectStore('journal');
  const marker = (await answerOf(journal().getAllKeys())).find((name) => name.includes(ERASED));
  const text = await answerOf(journal().get(marker));
  const items = journal();
  await Promise.all(namesLike(marker).map((name) => answerOf(items.put(text, name))));
  database.close();
}

/** What a shared computer gathers. Each takes the store and the new ids. */
const AGEING = {
  async erased(store, ids) {
    await store.eraseUser('model');
    await store.destroy();
    await copyErase(ids);
  },
  clears(store, ids) {
    for (const id of ids) {
      store.setData('device', `${id}:rows`, [1, 2, 3]);
      store.clearData('device', { partialKey: `${id}:` });
    }
  },
  subjects(store, ids) {
    for (const subject of ids) {
      store.forIdentity({ user: 'clerk', subject }).setData('subject', 'draft', 'Dear Sir');
    }
  },
};

export function stepsFor({ openStore, flush }) {
  return {
    /** Adds items of one kind, numbered from `from` up to `to`. */
    async age(kind, from, to) {
      const store = await openStore();
      store.setData('device', 'theme', 'dark');
      await flush(store);
      await AGEING[kind](
        store,
        times(to - from, (index) => `${kind}-${from + index}`),
      );
      await store.destroy();
    },

    async openAndRead() {
      const start = performance.now();
      const theme = (await openStore()).getData('device', 'theme');
      if (theme !== 'dark') throw new Error(`The theme was read back as ${theme}.`);
      return performance.now() - start;
    },
  };
}
