/** @jest-environment node */
import { createTestDevice } from '../../../lib/testing';
import { browserProfile, tamper } from '../../support/stores';

describe('a call from inside another', () => {
  it('leaves nothing of a user whom an update function erases', async () => {
    const { visit, disk } = browserProfile();
    const { store } = await visit();
    store.setData('user', 'note', 'private');
    let erased;

    const accepted = store.updateData('user', 'note', (note) => {
      erased = store.eraseUser();
      return note;
    });

    expect([accepted, await erased, await store.flush()]).toEqual([false, true, true]);
    expect(disk()).not.toContain('private');
  });

  it('reads the other keys in an onLog that hears of a damaged record', async () => {
    const { device, seed, visit } = browserProfile();
    await seed((store) => {
      store.setData('device', 'trace', 't-1');
      store.setData('device', 'broken', 'a value that is cut');
    });
    tamper(device.indexedDB, 'broken', (text) => text.slice(0, text.indexOf('broken')));
    const traces = [];
    const { store } = await visit({ onLog: () => traces.push(store.getData('device', 'trace')) });

    store.findKeys('device');

    expect(traces).toEqual(['t-1']);
  });
});

describe('a request for the time that a write sets off', () => {
  function open(use) {
    const device = createTestDevice();
    const onRequestServerTime = async () => (use(store), new Date());
    const options = { timeServerUrls: ['/time'], onRequestServerTime, onLog: () => undefined };
    const store: any = device.openTab(options).store;
    store.activeUser = 'A';
    return { device, store };
  }

  it('may write to the same value', () => {
    const at = (dataPath) => ({ storage: 'localStorage', dataPath });
    const { store } = open((store) => store.setData('user', 'k', 1, at('asked')));

    store.setData('user', 'k', 2, at('n'));

    expect(store.getData('user', 'k', { storage: 'localStorage' })).toEqual({ n: 2, asked: 1 });
  });

  it.each(['secureStorage', 'localStorage', 'memory'])(
    'leaves nothing in %s of a user whom it erases',
    async (storage) => {
      const { device, store } = open((store) => store.eraseUser('A'));

      store.setData('user', 'note', 'private', { storage });
      await device.settle();
      store.activeUser = 'A';

      expect(store.getData('user', 'note', { storage })).toBeUndefined();
      expect([...device.localStorage, ...device.indexedDB].join()).not.toContain('private');
    },
  );
});
