/** @jest-environment node */
import { BehaviorSubject } from 'rxjs';
import * as records from '../../../lib/model/format/record';
import { browserProfile } from '../../support/stores';

/** Counts the steps that any work over other keys would have to take. */
function countSteps(work) {
  const watched = [
    [BehaviorSubject.prototype, 'next'],
    [Map.prototype, 'get'],
    [Map.prototype, 'set'],
    [WeakMap.prototype, 'get'],
    [Object.getPrototypeOf(new Map().values()), 'next'],
    [Object.getPrototypeOf(new Set().values()), 'next'],
    [JSON, 'parse'],
    [JSON, 'stringify'],
  ].map(([target, name]) => ({ target, name, original: target[name], calls: 0 }));
  for (const one of watched) {
    one.target[one.name] = function (...args) {
      one.calls++;
      return one.original.apply(this, args);
    };
  }
  try {
    work();
  } finally {
    for (const { target, name, original } of watched) target[name] = original;
  }
  return watched.map(({ calls }) => calls);
}

async function costAmong(others, options) {
  const { visit, inject } = browserProfile();
  const { store } = await visit();
  for (let n = 0; n < others; n++) store.setData('user', `key ${n}`, { n }, options);
  for (let n = 0; n < others; n++) {
    store.select('user', `key ${n}`, 'n', { storage: options.storage }).subscribe();
  }
  await store.flush();
  let written = 0;
  inject('indexedDB', ['set'], ({ text }) => void (written += text.length));
  const steps = countSteps(() =>
    store.setData('user', 'key 5', -1, { storage: options.storage, dataPath: 'n' }),
  );
  await store.flush();
  return { steps, written };
}

describe('a batch that evicts', () => {
  async function steps(size) {
    const { store } = await browserProfile().visit({ maxSize: size * 10, onFull: 'evict' });
    const rows = (prefix) =>
      Array.from({ length: size }, (_, n) => ({
        boundary: 'user',
        key: prefix + (1000 + n),
        value: 'abc',
      }));
    store.batchSet(rows('a'));
    const counts = countSteps(() => store.batchSet(rows('b')));
    expect(store.findKeys('user', 'a')).toEqual([]);
    return counts.reduce((sum, count) => sum + count);
  }

  it('does work in proportion to its size', async () => {
    expect(await steps(1000)).toBeLessThan(11 * (await steps(100)));
  });
});

describe('one write', () => {
  it.each([{}, { ttl: '1h' }, { storage: 'secureStorageEncrypted' }])(
    'with options %j does the same work among 10 or 3,000 watched keys',
    async (options) => {
      const few = await costAmong(10, options);

      expect(few.steps[0]).toBeGreaterThan(0);
      expect(few.written).toBeGreaterThan(0);
      expect(await costAmong(3000, options)).toEqual(few);
    },
  );
});

describe('path writes with a ttl to one key, made before loading', () => {
  async function looksBelow(count) {
    const { store } = browserProfile().open();
    const wasLive = jest.spyOn(records, 'wasLive');
    for (let n = 0; n < count; n++) store.setData('user', 'k', n, { dataPath: 'n', ttl: '1h' });
    await store.ready();
    expect(store.getData('user', 'k')).toEqual({ n: count - 1 });
    const looks = wasLive.mock.calls.length;
    wasLive.mockRestore();
    return looks;
  }

  it('land with work in proportion to their number', async () => {
    expect(await looksBelow(500)).toBeLessThan(11 * (await looksBelow(50)));
  });
});

describe('many writes to a large value in one tick', () => {
  it('save it once, also in batches with other keys', async () => {
    const { visit, inject } = browserProfile();
    const { store } = await visit();
    let written = 0;
    inject('indexedDB', ['set'], ({ text }) => void (written += text.length));
    const body = 'x'.repeat(2_000_000);
    for (let n = 0; n < 10; n++) {
      store.batchSet([
        { boundary: 'user', key: `log ${n}`, value: n },
        { boundary: 'user', key: 'doc', value: { body, n } },
      ]);
    }
    await store.flush();

    expect(Math.round(written / body.length)).toBe(1);
  });
});
