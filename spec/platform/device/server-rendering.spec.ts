/** @jest-environment node */
import { ContextStore } from 'rx-context-store';
import { createLog, current } from '../../support/record';
import { runScript, SCRIPT_TIMEOUT } from '../../support/run-script';
import { STORAGES } from '../../support/stores';

describe('with no browser', () => {
  it.each(STORAGES)('%s works at once, in memory that is private to the store', async (storage) => {
    const log = createLog();
    const [first, second] = [1, 2].map(() => ContextStore.create({ onLog: log.onLog }));
    for (const store of [first, second]) store.setEncryptionKey('key');
    first.setData('device', 'a', 1, { storage });

    expect(current(first.select('device', 'a', { storage }))).toBe(1);
    expect(await first.flush()).toBe(true);
    expect(second.getData('device', 'a', { storage })).toBeUndefined();
    expect(log.entries).toEqual([]);
  });

  it('a relative time URL is passed over in silence', async () => {
    const log = createLog();
    const store = ContextStore.create({ timeServerUrls: ['/api/time'], onLog: log.onLog });
    await store.getServerTime();

    expect([current(store.clock$).source, log.entries]).toEqual(['device', []]);
  });

  it(
    "Node's own localStorage is left alone, and nothing keeps the process alive",
    async () => {
      const script = `
      const touched = [];
      for (const name of ['localStorage', 'sessionStorage', 'BroadcastChannel'])
        Object.defineProperty(globalThis, name, { get: () => void touched.push(name) });
      const store = lib.ContextStore.create({
        timeServerUrls: ['/time'],
        onRequestServerTime: () => new Promise(() => {}),
        requestServerTimeTimeout: 3600000,
      });
      store.activeUser = store.activeDevice;
      for (const storage of Object.values(lib.Storage).filter((name) => !/Encrypted/.test(name))) {
        store.setData('user', 'a', 1, { storage, ttl: '1h' });
        store.select('user', 'a', { storage }).subscribe();
      }
      await store.ready();
      const result = await store.exclusive('lock', (view) => view.getData('user', 'a'));
      print({ touched, result, saved: await store.flush() });`;

      expect(await runScript(script)).toEqual({ touched: [], result: 1, saved: true });
    },
    SCRIPT_TIMEOUT,
  );
});
