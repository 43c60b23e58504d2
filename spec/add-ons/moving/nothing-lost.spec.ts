import fc from 'fast-check';
import { moveIn } from 'rx-context-store';
import { createTestDevice } from 'rx-context-store/testing';
import { SEEDED } from '../../model/support/properties';
import { browserProfile, KEY, SHARED, throwing, USER } from '../../support/stores';
import { oldStorage } from './support';

jest.setTimeout(120_000);

const RUNS = { ...SEEDED, numRuns: 80 };
const entry = fc.record({
  boundary: fc.constantFrom('device', 'user'),
  storage: fc.constantFrom(...SHARED, 'memory'),
});
const visits = fc.array(
  fc.record({
    user: fc.constantFrom(USER, USER, null),
    key: fc.constantFrom(KEY, KEY, null),
    /** For each call to a disk in turn, the error that it fails with. */
    faults: fc.array(fc.constantFrom(null, null, null, 'UnknownError', 'QuotaExceededError'), {
      maxLength: 12,
    }),
  }),
  { maxLength: 3 },
);
const SOUND_VISIT = { user: USER, key: KEY, faults: [] };

function failing(faults: (string | null)[]) {
  const left = [...faults];
  return ({ disk, method }) => {
    const fault = (disk === 'indexedDB' || method === 'set') && left.shift();
    if (fault) throwing(fault)();
  };
}

/** Copies the disks now, as a power cut would leave them. The result reads a value from the copy. */
function snapshot(device) {
  const copy = createTestDevice();
  for (const disk of ['indexedDB', 'localStorage']) {
    for (const [name, text] of device[disk]) copy[disk].set(name, text);
  }
  return async (boundary, key, storage) => {
    const tab = copy.openTab({ onLog: () => undefined });
    await tab.store.ready();
    tab.store.activeUser = USER;
    tab.store.setEncryptionKey(KEY);
    const value = tab.store.getData(boundary, key, { storage });
    tab.close();
    return value;
  };
}

describe('nothing old is removed before its copy is saved', () => {
  it('by entries that adopt one item', async () => {
    let removals = 0;
    const run = async (parts, history) => {
      const { device, open } = browserProfile();
      const values = parts.map((_, index) => `part ${index}`);
      device.localStorage.set('old', JSON.stringify(values));
      const entries = { device: {}, user: {} };
      parts.forEach(({ boundary, storage }, index) => {
        entries[boundary][index] = { storage, adopt: () => 'old', migrate: (old) => old[index] };
      });
      let readAtRemoval;
      for (const { faults, ...identity } of [...history, SOUND_VISIT]) {
        const fail = failing(faults);
        device.onStorageCall = (call) => {
          if (call.name === 'old' && call.method === 'remove') readAtRemoval ??= snapshot(device);
          fail(call);
        };
        const tab = open({ entries, subject: null, ...identity });
        await device.settle();
        tab.close();
      }

      expect(!readAtRemoval).toBe(parts.some(({ storage }) => storage === 'memory'));
      if (!readAtRemoval) return;
      removals++;
      for (const [index, { boundary, storage }] of parts.entries()) {
        expect(await readAtRemoval(boundary, `${index}`, storage)).toBe(values[index]);
      }
    };
    const parts = fc.array(entry, { minLength: 1, maxLength: 3 });
    await fc.assert(fc.asyncProperty(parts, visits, run), RUNS);

    expect(removals).toBeGreaterThan(20);
  });

  it('by moveIn, whatever the values are', async () => {
    let removals = 0;
    const run = async (values, { boundary, storage }, history) => {
      const { device, open } = browserProfile();
      const old = oldStorage(values);
      const removed = [];
      old.removeItem = async (key) => {
        removed.push([key, snapshot(device)]);
        old.items.delete(key);
      };
      for (const { faults, ...identity } of [...history, SOUND_VISIT]) {
        device.onStorageCall = failing(faults);
        const tab = open({ subject: null, ...identity });
        await moveIn(tab.store, boundary, old, { storage });
        tab.close();
      }

      expect(old.items.has('json')).toBe(storage === 'memory');
      removals += removed.length;
      for (const [key, read] of removed) {
        expect(await read(boundary, key, storage)).toEqual(values[key]);
      }
    };
    const value = fc.anything({
      maxDepth: 2,
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withBoxedValues: true,
    });
    const values = fc.record({ a: value, b: value, json: fc.jsonValue({ maxDepth: 2 }) });
    await fc.assert(fc.asyncProperty(values, entry, visits, run), RUNS);

    expect(removals).toBeGreaterThan(50);
  });
});
