const ours = { ours: true };
const both = ['everyday', 'records'];

/**
 * Who is measured. Each has a set-up in `contenders/<suite>/<id>.mjs` for each of its `suites`.
 * `coalesces` marks a store that delivers only the last of the values written in one tick.
 */
export const contenders = [
  { id: 'ours', label: 'rx-context-store', suites: both, ...ours, reactive: true },
  { id: 'encrypted', label: 'rx-context-store, encrypted', suites: [...both, 'files'], ...ours },
  { id: 'persist', label: 'Elf, saved by our persist', suites: ['everyday'], ...ours },
  { id: 'baseline', label: 'bare localForage string', suites: ['records'] },
  { id: 'array', label: 'copying an array', suites: ['everyday'], unsaved: true },
  { id: 'subject', label: 'a bare BehaviorSubject', suites: ['everyday'], unsaved: true },
  { id: 'elf', label: 'Elf', npm: '@ngneat/elf', suites: both, reactive: true },
  { id: 'legend', label: 'Legend-State', npm: '@legendapp/state', suites: ['everyday'] },
  {
    ...{ id: 'rxdb', label: 'RxDB RxState', npm: 'rxdb', suites: both },
    ...{ reactive: true, coalesces: true },
  },
  { id: 'tinybase', label: 'TinyBase', npm: 'tinybase', suites: ['records'], reactive: true },
  { id: 'dexie', label: 'Dexie', npm: 'dexie', suites: ['records'] },
  { id: 'idb-keyval', label: 'idb-keyval', npm: 'idb-keyval', suites: ['records'] },
  {
    ...{ id: 'zustand', label: 'zustand', npm: 'zustand', suites: both },
    ...{ reactive: true, localStorage: true },
  },
  {
    ...{ id: 'nanostores', label: 'nanostores', npm: 'nanostores', suites: ['records'] },
    ...{ reactive: true, localStorage: true },
  },
];

export const peers = contenders.filter((contender) => contender.npm);
