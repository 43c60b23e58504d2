import fc from 'fast-check';

export const USERS = ['ann', 'bob'];

const is = (type: string, fields = {}) => fc.record({ type: fc.constant(type), ...fields });
const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const change = is('change', { field: fc.constantFrom('note', 'items', 'address', 'unsaved') });

/** What the app does in one synchronous call. */
const call = weighted(
  [8, change],
  [4, is('switch', { user: fc.constantFrom(...USERS, ...USERS, null), withKey: fc.boolean() })],
  [1, is('subject', { subject: fc.constantFrom('s1', 's2') })],
  [2, is('setKey')],
  [1, is('lock')],
  [1, is('erase')],
  [1, is('write')],
  [1, is('delete')],
);

const mishap = [
  [1, is('reload', { crashes: fc.boolean() })],
  [1, is('stall', { isStalled: fc.boolean() })],
  [1, is('fail', { times: fc.integer({ min: 1, max: 3 }) })],
  [1, is('messages', { mode: fc.constantFrom('prompt', 'lost', 'late', 'doubled') })],
];

const step = weighted(
  [10, call],
  // The same calls from a subscriber of the store, or of the host.
  [2, is('inRound', { calls: fc.array(call, { minLength: 2, maxLength: 4 }) })],
  [2, is('inHost', { calls: fc.array(call, { minLength: 2, maxLength: 4 }) })],
  [3, is('wait', { ms: fc.constantFrom(0, 50, 2000) })],
  ...mishap,
);

export const hostHistory = fc.record({
  boundary: fc.constantFrom('user', 'subject'),
  storage: fc.constantFrom('secureStorage', 'secureStorageEncrypted', 'localStorage'),
  /** A `BehaviorSubject`, only its stream, or a stream behind a queue of changes, as in NgRx. */
  host: fc.constantFrom('subject', 'stream', 'queue'),
  steps: fc.array(fc.tuple(fc.constantFrom(0, 1), step), { maxLength: 40, size: 'max' }),
});

export const KEYS = ['k1', 'k2'];

const draftCall = weighted(
  [8, is('type', { field: fc.constantFrom('title', 'body', 'items', 'items') })],
  [4, is('switch', { user: fc.constantFrom(...USERS, null), withKey: fc.boolean() })],
  [1, is('open', { key: fc.constantFrom(...KEYS) })],
  // The app asks for the record of its user and key, and the server answers the last request.
  [2, is('request')],
  [2, is('answer')],
  [4, is('load')],
  [2, is('setKey')],
  [2, is('restore')],
  ...['lock', 'erase', 'clear'].map((type) => [1, is(type)]),
);

const draftStep = weighted(
  [20, draftCall],
  [2, is('inRound', { calls: fc.array(draftCall, { minLength: 2, maxLength: 4 }) })],
  [6, is('wait', { ms: fc.constantFrom(0, 50, 6000) })],
  ...mishap,
);

export const draftHistory = fc.record({
  storage: fc.constantFrom('secureStorage', 'secureStorageEncrypted', 'localStorage'),
  base: fc.boolean(),
  ask: fc.boolean(),
  guest: fc.constantFrom(undefined, 'sessionStorage', 'sessionStorage', 'localStorage'),
  tabs: fc.constantFrom(1, 1, 2),
  steps: fc.array(fc.tuple(fc.constantFrom(0, 1), draftStep), { maxLength: 60, size: 'max' }),
});
