/** @jest-environment node */
import { gate, record } from '../../support/record';
import { browserProfile, encrypted, OTHER } from '../../support/stores';
import { DAY, HOUR, iso, MINUTE } from '../../support/virtual-time';

const SAVED = { theme: 'dark', list: [1, 2] };

/** A tab whose saved data arrives when `load` is called. */
async function loading(options = {}) {
  const profile = browserProfile();
  await profile.seed((store) => store.setData('user', 'prefs', SAVED, { ...options, ttl: '1h' }));
  await profile.advance(MINUTE);
  const answer = gate();
  const stop = profile.inject('indexedDB', ['readAll'], () => answer.opened);
  const tab = profile.open();
  await profile.device.settle();
  stop();
  const load = async () => {
    answer.open();
    await tab.store.ready();
    await profile.device.settle();
  };
  return { ...profile, tab, store: tab.store, load };
}

describe('reading before ready()', () => {
  it('gives undefined, with one warning', async () => {
    const { store, log, load } = await loading();

    expect([store.getData('user', 'prefs'), store.getData('user', 'prefs')]).toEqual([
      undefined,
      undefined,
    ]);
    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringContaining('ready()') },
    ]);
    await load();
    expect(store.getData('user', 'prefs')).toEqual(SAVED);
  });

  it.each(['findKeys', 'exportData'])('warns that %s is not complete yet', async (call) => {
    const { store, log } = await loading();

    store[call]('user');

    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringContaining('ready()') },
    ]);
  });

  it.each(['localStorage', 'sessionStorage'])('gives what %s holds at once', async (storage) => {
    const { visit, log } = browserProfile();
    const tab = await visit();
    tab.store.setData('device', 'a', 1, { storage });

    expect(tab.reload().store.getData('device', 'a', { storage })).toBe(1);
    expect(log.entries).toEqual([]);
  });
});

describe.each([{}, encrypted])('a write before ready(), with options %j', (options) => {
  const at = (dataPath) => ({ ...options, dataPath });
  const WRITES = [
    ['a whole value', (store) => store.setData('user', 'prefs', 'new', options), 'new'],
    [
      'a path write',
      (store) => store.setData('user', 'prefs', 'nb', at('lang')),
      { ...SAVED, lang: 'nb' },
    ],
    [
      'a write into an array',
      (store) => store.setData('user', 'prefs', 3, at('list.2')),
      { ...SAVED, list: [1, 2, 3] },
    ],
    [
      'a path delete',
      (store) => store.deleteData('user', 'prefs', at('list.0')),
      { ...SAVED, list: [2] },
    ],
    [
      'a path that does not fit',
      (store) => store.setData('user', 'prefs', 1, at('theme.x')),
      SAVED,
    ],
    ['a delete', (store) => store.deleteData('user', 'prefs', options), undefined],
    ['a clear', (store) => store.clearData('user', options), undefined],
    [
      'an import',
      (store) => store.importData('user', { prefs: { data: 'imported' } }, options),
      SAVED,
    ],
    [
      'an import that overwrites',
      (store) => store.importData('user', { prefs: { data: 1 } }, { ...options, overwrite: true }),
      1,
    ],
    [
      'a clear and then a path write',
      (store) => store.clearData('user', options) && store.setData('user', 'prefs', 1, at('x')),
      { x: 1 },
    ],
    [
      'an import and then a path write',
      (store) =>
        store.importData('user', { prefs: { data: { y: 1 } } }, options) &&
        store.setData('user', 'prefs', 1, at('x')),
      { ...SAVED, x: 1 },
    ],
  ];

  it.each(WRITES)('lands on top of what loads: %s', async (_, write, expected) => {
    const { store, load, saved } = await loading(options);
    write(store);
    await load();

    expect(store.getData('user', 'prefs', options)).toEqual(expected);
    expect(await saved('user', 'prefs', options)).toEqual(expected);
  });

  it.each(WRITES)(
    'lands even if the page is left before loading ends: %s',
    async (_, write, expected) => {
      const { store, tab, saved } = await loading(options);
      write(store);
      tab.close();

      expect(await saved('user', 'prefs', options)).toEqual(expected);
    },
  );

  it.each(WRITES)(
    'lands once if the page is hidden and another tab replays it: %s',
    async (_, write, expected) => {
      const { store, tab, saved, load } = await loading(options);
      write(store);
      tab.hide();
      expect(await saved('user', 'prefs', options)).toEqual(expected);
      await load();

      expect(store.getData('user', 'prefs', options)).toEqual(expected);
      expect(await saved('user', 'prefs', options)).toEqual(expected);
    },
  );

  it('lands once and in order behind an update, if the page is hidden', async () => {
    const { store, tab, load } = await loading(options);
    store.updateData('user', 'prefs', (list = []) => [...list, list.length + 1], at('list'));
    store.deleteData('user', 'prefs', at('list.0'));
    tab.hide();
    await load();

    expect(store.getData('user', 'prefs', at('list'))).toEqual([2, 3]);
  });

  it('is readable at once, and an update runs again on the saved value, in order', async () => {
    const { store, load, saved } = await loading(options);
    store.setData('user', 'prefs', 0, at('before'));
    store.updateData('user', 'prefs', (list = []) => [...list, 3], at('list'));
    store.setData('user', 'prefs', 9, at('list.0'));
    expect(store.getData('user', 'prefs', options)).toEqual({ before: 0, list: [9] });

    await load();
    expect(await saved('user', 'prefs', options)).toEqual({
      theme: 'dark',
      before: 0,
      list: [9, 2, 3],
    });
  });

  it.each([undefined, 'lang'])(
    'keeps the saved createdAt and expiry (path %p)',
    async (dataPath) => {
      const { store, load } = await loading(options);
      store.setData('user', 'prefs', 'nb', at(dataPath));
      await load();

      expect(store.getDataMetadata('user', 'prefs', options)).toMatchObject({
        createdAt: iso(),
        updatedAt: iso(MINUTE),
        expiry: iso(HOUR),
      });
    },
  );

  it('stays with its user when another signs in before loading ends', async () => {
    const { store, load, saved } = await loading(options);
    store.updateData('user', 'prefs', () => 'nb', at('lang'));
    store.activeUser = OTHER;
    const seen = record(store.select('user', 'prefs', options));
    await load();

    expect(seen).toEqual([undefined]);
    expect(await saved('user', 'prefs', options)).toEqual({ ...SAVED, lang: 'nb' });
  });

  it('wins over saved data from a clock that was ahead, even without localStorage to tell', async () => {
    const { seed, open, saved, device } = browserProfile();
    await seed((store) => store.setData('user', 'a', 'old', options));
    device.localStorage.clear();
    device.shiftClock(-DAY);
    const { store } = open();
    store.setData('user', 'a', 'new', options);
    await store.flush();

    expect(await saved('user', 'a', options)).toBe('new');
  });
});

describe('an update before ready()', () => {
  it('may count on the saved value being there', async () => {
    const { store, load } = await loading();
    store.updateData('user', 'prefs', (prefs) => prefs && { ...prefs, lang: 'nb' });
    await load();

    expect(store.getData('user', 'prefs')).toEqual({ ...SAVED, lang: 'nb' });
  });

  it('starts its ttl when it was called', async () => {
    const { store, load, advance } = await loading();
    store.updateData('user', 'n', () => 1, { ttl: 5000 });
    await advance(2000);
    await load();

    expect(store.getRemainingTtl('user', 'n')).toBe(3000);
  });
});
