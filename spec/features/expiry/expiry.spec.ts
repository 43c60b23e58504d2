/** @jest-environment node */
import { record } from '../../support/record';
import { browserProfile, SAVED, signedInStore } from '../../support/stores';
import { DAY, HOUR, iso, marbles, MINUTE, START } from '../../support/virtual-time';

describe('a ttl', () => {
  it.each([
    [1500, 1500],
    ['500ms', 500],
    ['30s', 30_000],
    ['2h30m', 150 * MINUTE],
    ['1d 12h', 36 * HOUR],
    ['1w', 7 * DAY],
    ['1.5h', 90 * MINUTE],
    [' 2 H  30 S ', 2 * HOUR + 30_000],
    ['500MS', 500],
    [null, null],
  ])('of %p leaves %p ms', (ttl, ms) => {
    const { store } = signedInStore();
    store.setData('user', 'a', 1, { ttl });

    expect(store.getRemainingTtl('user', 'a')).toBe(ms);
    expect(store.getDataMetadata('user', 'a').expiry).toBe(ms && iso(ms));
  });

  it.each([
    ...['1M', '', 'soon', '15', '1y', '1h and more', NaN, Infinity, false, {}].map((ttl) => ({
      ttl,
    })),
    ...[new Date(NaN), '2031-01-01', NaN, 1e20].map((expiresAt) => ({ expiresAt })),
    { ttl: 5, expiresAt: START + 5 },
  ])('of %p is refused', (options) => {
    const { store, log } = signedInStore({ initial: { user: { a: 'kept' } } });

    expect(store.setData('user', 'a', 1, options)).toBe(false);
    expect(store.getData('user', 'a')).toBe('kept');
    expect(log.text()).toContain(Object.keys(options)[0]);
  });

  it.each([{ ttl: 0 }, { ttl: -1 }, { ttl: '0s' }, { expiresAt: START }, { expiresAt: 0 }])(
    'of %p is already over, and takes the old value with it',
    (options) => {
      const { store } = signedInStore({ initial: { user: { a: 'old' } } });
      const seen = record(store.select('user', 'a'));
      store.setData('user', 'a', 'new', options);

      expect(seen).toEqual(['old', undefined]);
      expect(store.findKeys('user')).toEqual([]);
    },
  );

  it.each([START + HOUR, new Date(START + HOUR)])('can be given as the moment %p', (expiresAt) => {
    const { store } = signedInStore();
    store.updateData('user', 'a', () => 1, { expiresAt });

    expect(store.getRemainingTtl('user', 'a')).toBe(HOUR);
  });

  it.each([Number.MAX_SAFE_INTEGER, Number.MAX_VALUE, 1500.5])(
    'of %p survives a reload',
    async (ttl) => {
      const { seed, saved, log } = browserProfile();
      await seed((store) => store.setData('user', 'a', 1, { ttl }));

      expect(await saved('user', 'a')).toBe(1);
      expect(log.entries).toEqual([]);
    },
  );

  it('is kept by an overwrite that names none, and dropped by null', async () => {
    const { store, advance } = signedInStore();
    store.setData('user', 'a', {}, { ttl: 100 });
    await advance(40);
    store.setData('user', 'a', {});
    store.setData('user', 'a', 1, { dataPath: 'x' });
    store.updateData('user', 'a', (a) => a, { ttl: undefined });
    expect(store.getRemainingTtl('user', 'a')).toBe(60);

    store.setData('user', 'a', 1, { ttl: null });
    await advance(100);
    expect(store.getData('user', 'a')).toBe(1);
  });

  it.each(SAVED)('runs on in %s while the page is closed', async (storage) => {
    const { visit, reload, advance } = browserProfile();
    const tab = await visit();
    tab.store.setData('user', 'a', 1, { storage, ttl: 100 });
    tab.close();
    await advance(99);
    const seen = record((await reload(tab)).store.select('user', 'a', { storage }));
    expect(seen).toEqual([1]);

    await advance(1);
    expect(seen).toEqual([1, undefined]);
  });
});

describe('an expired value', () => {
  async function expiredUnnoticed() {
    const { visit, device } = browserProfile();
    const { store } = await visit();
    store.setData('user', 'a', { old: true }, { ttl: '1m' });
    device.shiftClock(MINUTE);
    return store;
  }

  it.each([
    ['getData', (store) => store.getData('user', 'a'), undefined],
    ['getDataMetadata', (store) => store.getDataMetadata('user', 'a'), undefined],
    ['hasData', (store) => store.hasData('user', 'a'), false],
    ['getRemainingTtl', (store) => store.getRemainingTtl('user', 'a'), null],
    ['batchGet', (store) => store.batchGet([{ boundary: 'user', key: 'a' }])[0].value, undefined],
    ['findKeys', (store) => store.findKeys('user'), []],
    ['exportData', (store) => store.exportData('user'), {}],
    ['select', (store) => record(store.select('user', 'a')), [undefined]],
  ])('is withheld by %s before any timer has run', async (_, read, expected) => {
    expect(read(await expiredUnnoticed())).toEqual(expected);
  });

  it('hands neither its fields nor its times to the next write', async () => {
    const store = await expiredUnnoticed();
    store.setData('user', 'a', 1, { dataPath: 'fresh' });

    const { data, expiry, createdAt } = store.getDataMetadata('user', 'a');
    expect([data, expiry, createdAt]).toEqual([{ fresh: 1 }, null, iso(MINUTE)]);
  });
});

describe('subscribers', () => {
  const values = { a: 1, b: 2, u: undefined };

  it(
    'hear of each expiry on time, unprompted',
    marbles(({ scheduler, expectObservable }) => {
      const { store } = signedInStore({ scheduler });
      store.setData('user', 'late', 1, { ttl: '30s' });
      store.setData('device', 'soon', 1, { ttl: 3, storage: 'memory' });

      expectObservable(store.select('user', 'late')).toBe('a 29999ms u', values);
      expectObservable(store.select('device', 'soon', { storage: 'memory' })).toBe('a--u', values);
    }),
  );

  it(
    'follow an expiry that is moved or lifted',
    marbles(({ scheduler, at, expectObservable }) => {
      const { store } = signedInStore({ scheduler });
      const ttls = { longer: 6, shorter: 1, lifted: null };
      for (const [key, ttl] of Object.entries(ttls)) {
        store.setData('user', key, 1, { ttl: 5 });
        at(2, () => store.setData('user', key, 2, { ttl }));
      }

      expectObservable(store.select('user', 'longer')).toBe('a-b-----u', values);
      expectObservable(store.select('user', 'shorter')).toBe('a-bu', values);
      expectObservable(store.select('user', 'lifted')).toBe('a-b', values);
    }),
  );

  it.each([30, 3650])('hear of a ttl of %d days at its end', (days) =>
    marbles(({ scheduler, expectObservable }) => {
      const { store } = signedInStore({ scheduler });
      store.setData('user', 'a', 1, { ttl: `${days}d` });

      expectObservable(store.select('user', 'a')).toBe(`a ${days * DAY - 1}ms u`, values);
    })(),
  );

  it('hear of a ten-year ttl through setTimeout, which overflows at 24.8 days', () => {
    jest.useFakeTimers();
    const { store } = signedInStore({ scheduler: undefined });
    store.setData('user', 'a', 1, { ttl: '3650d' });
    const seen = record(store.select('user', 'a'));
    jest.advanceTimersByTime(3650 * DAY - 1);
    const before = [...seen];
    jest.advanceTimersByTime(1);
    jest.useRealTimers();

    expect([before, seen]).toEqual([[1], [1, undefined]]);
  });
});
