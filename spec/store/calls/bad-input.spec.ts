/** @jest-environment node */
import { take } from 'rxjs';
import { record, recordEvents } from '../../support/record';
import { encrypted, signedInStore } from '../../support/stores';

const SECRET = 'hunter2';
const trap = () => {
  throw new Error(SECRET);
};
const revoked = Proxy.revocable({}, {});
revoked.revoke();
const cycle = { secret: SECRET };
cycle.self = cycle;

const JUNK = [
  ...[undefined, null, true, -1, NaN, 1n, Symbol(), '', 'x'.repeat(2000), trap, new Date(NaN)],
  ...[[], [null], [[SECRET]], {}, Object.create(null), cycle, revoked.proxy],
  new Proxy({}, { get: trap, has: trap, ownKeys: trap, getPrototypeOf: trap }),
  { toString: trap, toJSON: trap, valueOf: trap },
];

const options = { storage: 'secureStorage', dataPath: 'x', ttl: '1m', expiresAt: undefined };
const place = { boundary: 'user', key: 'a', ...options };
const range = { storage: 'secureStorage', partialKey: 'a' };

/** Sound arguments for each call, and what it gives when it refuses. */
const CALLS = {
  setData: [['user', 'a', SECRET, options], false],
  updateData: [['user', 'a', () => SECRET, options], false],
  deleteData: [['user', 'a', options], false],
  getData: [['user', 'a', options], undefined],
  getDataMetadata: [['user', 'a', options], undefined],
  hasData: [['user', 'a', options], false],
  getRemainingTtl: [['user', 'a', options], null],
  findKeys: [['user', 'a', options], []],
  clearData: [['user', range], false],
  exportData: [['user', range], {}],
  importData: [
    ['user', { a: { data: SECRET, expiry: null } }, { overwrite: true }],
    expect.objectContaining({ imported: [] }),
  ],
  batchSet: [[[{ ...place, value: SECRET }]], false],
  batchGet: [[[place]], []],
  cleanup: [[{ boundary: 'user', storage: 'memory' }], 0],
  select: [['user', 'a', 'x', options]],
  observeData: [['user', 'a', options]],
  addListener: [['id', 'user', 'a', () => undefined, options]],
  removeListener: [['id']],
  setIdentity: [[{ user: 'u-1', subject: 's-1' }]],
  forIdentity: [[{ user: 'u-1', subject: 's-1' }]],
  setEncryptionKey: [[SECRET, { boundary: 'user', partialKey: 'a' }]],
  rotateEncryptionKey: [[SECRET, { boundary: undefined, partialKey: '' }]],
  eraseUser: [['u-9']],
};

/** Each copy of `sound` in which one part, at any depth, is `junk`. */
function* spoiled(sound, junk) {
  for (const [name, part] of Object.entries(sound)) {
    const parts =
      typeof part === 'object' && part !== null ? [junk, ...spoiled(part, junk)] : [junk];
    for (const changed of parts)
      yield Object.assign(Array.isArray(sound) ? [] : {}, sound, { [name]: changed });
  }
}

describe('bad input', () => {
  it.each(Object.keys(CALLS))(
    'never makes %s throw, reject, quote a value or harm other data',
    async (call) => {
      for (const args of JUNK.flatMap((junk) => [...spoiled(CALLS[call][0], junk)])) {
        const { store, log } = signedInStore({
          initial: { device: { bystander: 1 }, user: { a: { x: SECRET } } },
        });
        const result = await store[call](...args);
        const error = jest.fn();
        result?.subscribe?.({ error });

        expect(error).not.toHaveBeenCalled();
        expect(log.text() + JSON.stringify(result?.skipped)).not.toContain(SECRET);
        expect(store.updateData('device', 'bystander', (n) => n + 1)).toBe(true);
        expect(store.getData('device', 'bystander')).toBe(2);
      }
    },
  );

  const dataCalls = Object.entries(CALLS).filter(([, spec]) => spec.length === 2);

  it.each(dataCalls)(
    'makes %s come back empty, with one log entry and one event',
    (call, [[, ...rest], empty]) => {
      const { store, log } = signedInStore({ initial: { user: { a: { x: 1 } } } });
      const events = recordEvents(store, 'error');

      expect(store[call]('tenant', ...rest)).toEqual(empty);
      expect(log.entries).toMatchObject([{ level: 'error', code: 'invalid-argument' }]);
      expect(log.text()).toContain(call);
      expect(events).toEqual([{ type: 'error', error: log.entries[0].error }]);
    },
  );

  it.each([
    [['tenant', 'cart', 1], /setData "cart".*boundary must be one of device, user, subject/],
    [['user', 7, 1], /key must be a string/],
    [['user', 'cart', 1, { storage: 'cookie' }], /storage must be one of secureStorage/],
    [['user', 'cart', 1, 'localStorage'], /options must be an object/],
    [['user', 'cart', 1, { ttl: '1M' }], /M could mean months/],
    [['user', 'cart', 1, encrypted], /setEncryptionKey/],
  ])('in %j is explained', (args, message) => {
    const { store, log } = signedInStore({ encryptionKey: undefined });
    store.setData(...args);

    expect(log.text()).toMatch(message);
  });

  it('in the options of clearData clears nothing', () => {
    const { store } = signedInStore({ initial: { user: { a: 1 } } });

    for (const bad of ['a', { partialKey: 7 }, { partialKey: /a/ }, { storage: 'ALL' }]) {
      expect(store.clearData('user', bad)).toBe(false);
    }
    expect(store.findKeys('user')).toEqual(['a']);
  });

  it('by a subscriber to events$ does not feed on its own error events', () => {
    const { store } = signedInStore({ user: null });
    const events = record(store.events$);
    store.events$.pipe(take(1000)).subscribe(() => store.getData('user', 'analytics-id'));
    store.setData('device', 'a', 1);

    expect(events.length).toBeLessThan(5);
  });
});
