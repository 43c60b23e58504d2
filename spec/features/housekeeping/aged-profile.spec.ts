import { browserProfile, SHARED } from '../../support/stores';
import { DAY, MINUTE } from '../../support/virtual-time';

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

describe('a start-up after many users have been erased', () => {
  async function listingsAfter(erases: number, hasMirror: boolean) {
    const { device, seed, visit, inject } = browserProfile();
    await seed((store) => store.setData('user', 'note', 'kept'));
    const tab = await visit();
    await Promise.all(upTo(erases).map((index) => tab.store.eraseUser(`gone-${index}`)));
    tab.close();
    if (!hasMirror) device.localStorage.clear();
    let listings = 0;
    inject('localStorage', ['keys'], () => void listings++);
    expect((await visit()).store.getData('user', 'note')).toBe('kept');
    return listings;
  }

  it.each([true, false])('lists localStorage no more often (mirrored: %p)', async (hasMirror) => {
    expect(await listingsAfter(40, hasMirror)).toBe(await listingsAfter(4, hasMirror));
  });
});

describe('a start-up after many clears', () => {
  async function comparisonsAfter(clears: number) {
    const { seed, visit } = browserProfile();
    await seed((store) => {
      for (const index of upTo(clears)) {
        store.setData('user', `kept:${index}`, index);
        store.setData('user', `page:${index}:rows`, index);
        store.clearData('user', { partialKey: `page:${index}:` });
      }
    });
    const { store } = await visit();
    const startsWith = jest.spyOn(String.prototype, 'startsWith');
    const count = store.findKeys('user', '').length;
    const comparisons = startsWith.mock.calls.length;
    startsWith.mockRestore();
    expect(count).toBe(clears);
    return comparisons;
  }

  it('compares keys no more than in proportion', async () => {
    expect(await comparisonsAfter(500)).toBeLessThan(12 * (await comparisonsAfter(50)));
  });
});

describe.each(SHARED)('an expired entry in %s', (storage) => {
  async function agedProfile(latency: number) {
    const profile = browserProfile();
    const server = profile.timeServer();
    await profile.seed((store) => {
      for (const index of upTo(20)) {
        store.activeSubject = `customer-${index}`;
        store.setData('subject', 'loan-draft', 'typed', { storage, ttl: '1h' });
      }
      store.setData('user', 'note', 'kept', { storage });
    }, server.options);
    server.latency = latency;
    async function visitAfter(days: number) {
      await profile.advance(days * DAY);
      const tab = profile.open({ ...server.options, requestServerTimeTimeout: 10_000 });
      await profile.advance(MINUTE);
      expect(tab.store.getData('user', 'note', { storage })).toBe('kept');
      tab.close();
      return profile.disk();
    }
    return visitAfter;
  }

  it.each([0, 6000])(
    'loses its value at the next visit, and its key and subject 90 days on (server takes %i ms)',
    async (latency) => {
      const visitAfter = await agedProfile(latency);
      expect(await visitAfter(1)).not.toContain('typed');
      expect(await visitAfter(89)).toContain('customer-');
      expect(await visitAfter(2)).not.toMatch(/customer-|loan-draft/);
    },
  );
});
