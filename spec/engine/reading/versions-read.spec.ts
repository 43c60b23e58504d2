/** @jest-environment node */
import { cached } from 'rx-context-store';
import { tap } from 'rxjs';
import { current, record } from '../../support/record';
import { browserProfile, OTHER, USER } from '../../support/stores';

describe('code that does not declare a versioned key', () => {
  const migrate = ({ price, ...rest }) => ({ ...rest, price: price * 100 });
  const newer = { entries: { user: { p: { version: 1, migrate } } } };

  async function afterRollback(write) {
    const { seed, saved, log } = browserProfile();
    await seed((store) => store.setData('user', 'p', { price: 5 }));
    await seed((store) => store.getData('user', 'p'), newer);
    await seed(write);
    return [(await saved('user', 'p', {}, newer)).price, log.entries.map(({ level }) => level)];
  }

  it.each([
    ['getData', (store) => store.getData('user', 'p')],
    ['select', (store) => current(store.select('user', 'p'))],
    ['getDataMetadata', (store) => store.getDataMetadata('user', 'p').data],
    ['exportData', (store) => store.exportData('user').p.data],
    ['batchGet', (store) => store.batchGet([{ boundary: 'user', key: 'p' }])[0].value],
    ['a view', (store) => store.forIdentity().item('user', 'p').value],
    [
      'updateData',
      (store) => {
        let seen;
        store.updateData('user', 'p', (p) => (seen = p));
        return seen;
      },
    ],
  ])('keeps the version of what it has read by %s, and is warned once', async (_, read) => {
    const outcome = await afterRollback((store) => {
      const p = read(store);
      for (const seen of [false, true]) store.setData('user', 'p', { ...p, seen });
    });

    expect(outcome).toEqual([500, ['warn']]);
  });

  it.each([
    ['a delete', (store) => store.deleteData('user', 'p')],
    ['a clear', (store) => store.clearData('user')],
  ])('keeps the version that it has read, even after %s', async (_, remove) => {
    const outcome = await afterRollback((store) => {
      store.getData('user', 'p');
      remove(store);
      for (const price of [600, 700]) store.setData('user', 'p', { price });
    });

    expect(outcome).toEqual([700, ['warn']]);
  });

  it("gives the version to neither another old tab's fresh value nor a response", async () => {
    const { seed, visit, saved, advance } = browserProfile();
    const entries = { user: { p: newer.entries.user.p, q: newer.entries.user.p } };
    await seed(
      (store) =>
        store.batchSet([...'pq'].map((key) => ({ boundary: 'user', key, value: { price: 500 } }))),
      { entries },
    );
    const [{ store }, other] = [await visit(), await visit()];
    store.getData('user', 'p');
    other.store.setData('user', 'p', { price: 7 });
    await advance(1000);
    store.setData('user', 'p', { ...store.getData<object>('user', 'p'), seen: true });
    const loaded = cached(store, 'user', 'q', async () => ({ price: 7 })).get();
    await advance(1000);
    await loaded;

    for (const key of 'pq') expect((await saved('user', key, {}, { entries })).price).toBe(700);
  });

  it('is warned that a merge keeps the version', async () => {
    const outcome = await afterRollback((store) => store.mergeData('user', 'p', { seen: true }));

    expect(outcome).toEqual([500, ['warn']]);
  });

  it('keeps it in an update, and is warned once', async () => {
    const outcome = await afterRollback((store) =>
      store.updateData('user', 'p', (p) => ({ ...p })),
    );

    expect(outcome).toEqual([500, ['warn']]);
  });

  const exported = (store) => store.exportData('user').p.data;
  const byImport = (store, data) => store.importData('user', { p: { data } }, { overwrite: true });
  const byDefault = (store, p) => store.deleteData('user', 'p') && store.setDefaults('user', { p });

  describe.each([
    ['an import without a version', byImport],
    ['a default', byDefault],
  ])('after a read, by %s', (_, write) => {
    it('keeps it for what was read', async () => {
      const outcome = await afterRollback((store) => write(store, { ...exported(store), seen: 1 }));

      expect(outcome).toEqual([500, ['warn']]);
    });
  });

  it.each([
    ['a delete', (store) => store.deleteData('user', 'p')],
    ['a clear', (store) => store.clearData('user')],
    ['a write', (store) => store.setData('user', 'p', { price: 7 })],
  ])('keeps it when it undoes %s with the old value of the event', async (_, change) => {
    const outcome = await afterRollback((store) => {
      const events = record<any>(store.events$);
      change(store);
      store.setData('user', 'p', events[0].oldValue);
    });

    expect(outcome).toEqual([500, ['warn']]);
  });

  it('keeps it for the new value of an event', async () => {
    const { visit, saved, advance } = browserProfile();
    const [older, other] = [await visit(), await visit(newer)];
    const events = record<any>(older.store.events$);
    other.store.setData('user', 'p', { price: 500 });
    await advance(1000);
    other.close();
    older.store.setData('user', 'p', { price: events[0].newValue.price + 1 });
    await advance(1000);

    expect((await saved('user', 'p', {}, newer)).price).toBe(501);
  });

  it("lets a listener replace an event's value, as for a log", async () => {
    let events;
    await afterRollback((store) => {
      events = record<any>(store.events$.pipe(tap((event: any) => (event.oldValue = 'hidden'))));
      store.setData('user', 'p', { price: 7 });
    });

    expect(events).toMatchObject([{ oldValue: 'hidden', newValue: { price: 7 } }]);
  });

  it.each([
    ['observeData', (store, hear) => store.observeData('user', 'p').subscribe(hear)],
    ['addListener', (store, hear) => store.addListener('id', 'user', 'p', hear)],
  ])('keeps it for a value that %s has delivered', async (_, listen) => {
    const { visit, saved, advance } = browserProfile();
    const [older, other] = [await visit(), await visit(newer)];
    const heard: object[] = [];
    listen(older.store, (p) => heard.push(p));
    other.store.setData('user', 'p', { price: 500 });
    await advance(1000);
    other.close();
    older.store.setData('user', 'p', { ...heard[0], seen: true });
    await advance(1000);

    expect(await saved('user', 'p', {}, newer)).toEqual({ price: 500, seen: true });
  });

  it("has read the next user's value by select, though it equals the last user's", async () => {
    const { seed, saved } = browserProfile();
    const options = { entries: { user: { p: { version: 1, migrate: (price) => price * 100 } } } };
    await seed((store) => store.setData('user', 'p', 500), options);
    await seed((store) => {
      store.activeUser = OTHER;
      store.setData('user', 'p', 500);
      const prices = record(store.select('user', 'p'));
      store.activeUser = USER;
      store.setData('user', 'p', prices.at(-1));
    });

    expect(await saved('user', 'p', {}, options)).toBe(500);
  });

  it('writes a fresh value without it', async () => {
    expect(await afterRollback((store) => store.setData('user', 'p', { price: 7 }))).toEqual([
      700,
      [],
    ]);
  });
});
