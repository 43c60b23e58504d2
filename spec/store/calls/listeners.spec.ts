/** @jest-environment node */
import { record, recordEvents } from '../../support/record';
import { browserProfile, encrypted, OTHER, signedInStore, USER } from '../../support/stores';
import { marbles } from '../../support/virtual-time';

describe('observeData', () => {
  it(
    'does not replay, and emits every write and every other change',
    marbles(({ scheduler, at, expectObservable }) => {
      const { store } = signedInStore({ scheduler, initial: { user: { k: 'a' } } });
      at(1, () => store.setData('user', 'k', 'a'));
      at(2, () => store.setData('user', 'k', 'a', { ttl: 5 }));
      at(3, () => (store.activeUser = OTHER));
      at(4, () => (store.activeUser = 'u-3'));
      at(5, () => (store.activeUser = USER));
      at(8, () => store.setData('user', 'k', 'b'));
      at(9, () => store.clearData('user'));
      at(10, () => store.destroy());

      expectObservable(store.observeData('user', 'k')).toBe('-aau-a-ubu|', {
        a: 'a',
        b: 'b',
        u: undefined,
      });
    }),
  );

  it('emits the arrival of saved data, and stays quiet for a key without any', async () => {
    const { seed, open } = browserProfile();
    await seed((store) => store.setData('user', 'k', 1));
    const { store } = open();
    const [saved, missing] = ['k', 'none'].map((key) => record(store.observeData('user', key)));
    await store.ready();

    expect([saved, missing]).toEqual([[1], []]);
  });

  it('emits a write made before loading once', async () => {
    const { open, advance } = browserProfile();
    const { store } = open();
    const seen = record(store.observeData('user', 'k'));
    store.setData('user', 'k', 1);
    await advance(10_000);

    expect(seen).toEqual([1]);
  });

  it("emits another tab's write once, even of an equal value, and nothing for housekeeping", async () => {
    const { visit, advance } = browserProfile();
    const [writer, reader] = [await visit(), await visit()];
    const seen = record(reader.store.observeData('user', 'k'));
    for (const value of [1, 1]) {
      writer.store.setData('user', 'k', value);
      writer.store.deleteData('user', 'other');
      await advance(60_000);
    }

    expect(seen).toEqual([1, 1]);
  });

  it('gives each subscriber a copy of its own', () => {
    const { store } = signedInStore();
    const stream$ = store.observeData('user', 'k');
    stream$.subscribe((list) => list.push('spoiled'));
    const seen = record(stream$);
    store.setData('user', 'k', []);

    expect(seen).toEqual([[]]);
    expect(store.getData('user', 'k')).toEqual([]);
  });
});

describe('listeners', () => {
  it('hear of writes to their storage, and follow the identity', () => {
    const { store } = signedInStore();
    const listener = jest.fn();
    store.addListener('id', 'user', 'k', listener, encrypted);
    store.setData('user', 'k', 'plain');
    store.setData('user', 'k', 'sealed', encrypted);
    store.activeUser = OTHER;
    store.setData('user', 'k', 'other', encrypted);

    expect(listener.mock.calls).toEqual([['sealed'], [undefined], ['other']]);
  });

  it('are replaced by id, removed by id, and cleared without touching subscriptions', () => {
    const { store } = signedInStore();
    const heard = [];
    const listen = (id, name) => store.addListener(id, 'user', 'k', (n) => heard.push(name + n));
    const subscribed = record(store.observeData('user', 'k'));
    listen('first', 'replaced');
    listen('first', 'a');
    listen('second', 'b');
    store.setData('user', 'k', 1);
    store.removeListener('first');
    store.removeListener('unknown');
    store.setData('user', 'k', 2);
    store.clearAllListeners();
    store.setData('user', 'k', 3);

    expect(heard).toEqual(['a1', 'b1', 'b2']);
    expect(subscribed).toEqual([1, 2, 3]);
  });

  it('are not called once an earlier listener of the round has removed them', () => {
    const { store } = signedInStore();
    const removed = jest.fn();
    store.addListener('first', 'user', 'k', () => store.removeListener('second'));
    store.addListener('second', 'user', 'k', removed);
    store.setData('user', 'k', 1);

    expect(removed).not.toHaveBeenCalled();
  });

  it.each([
    ['throws', () => JSON.parse('{')],
    ['rejects', async () => JSON.parse('{')],
  ])('log one that %s, and carry on', async (_, fail) => {
    const { store, log } = signedInStore();
    const [broken, sound] = [jest.fn(fail), jest.fn()];
    store.addListener('broken', 'user', 'k', broken);
    store.addListener('sound', 'user', 'k', sound);

    expect([store.setData('user', 'k', 1), store.setData('user', 'k', 2)]).toEqual([true, true]);
    await store.flush();
    expect([broken.mock.calls, sound.mock.calls]).toEqual([
      [[1], [2]],
      [[1], [2]],
    ]);
    expect(log.codes()).toEqual(['callback-failed', 'callback-failed']);
    expect(log.text()).toContain('"broken"');
  });
});

describe('events$', () => {
  const change = (cause, key, oldValue, newValue, rest = {}) => ({
    type: 'change',
    cause,
    remote: false,
    boundary: 'user',
    storage: 'secureStorage',
    key,
    oldValue,
    newValue,
    ...rest,
  });

  it('tells each change with its cause and both values', async () => {
    const { store, advance } = signedInStore();
    const events = record(store.events$);
    store.setData('user', 'a', { n: 1 });
    store.setData('user', 'a', 2, { dataPath: 'n' });
    store.deleteData('user', 'a');
    store.deleteData('user', 'a');
    store.setData('user', 'b', 1, { ttl: 5, ...encrypted });
    await advance(5);
    store.setData('user', 'c', 1);
    store.clearData('user');

    expect(events).toStrictEqual([
      change('set', 'a', undefined, { n: 1 }),
      change('set', 'a', { n: 1 }, { n: 2 }),
      change('delete', 'a', { n: 2 }, undefined),
      change('set', 'b', undefined, 1, encrypted),
      change('expire', 'b', 1, undefined, encrypted),
      change('set', 'c', undefined, 1),
      change('delete', 'c', 1, undefined),
    ]);
  });

  it.each(['secureStorage', 'localStorage'])(
    "marks another tab's changes to %s as remote",
    async (storage) => {
      const { visit, advance } = browserProfile();
      const [writer, reader] = [await visit(), await visit()];
      const events = record(reader.store.events$);
      writer.store.setData('user', 'a', 1, { storage });
      await advance(5000);
      writer.store.clearData('user', { storage });
      await advance(5000);

      expect(events).toEqual([
        change('set', 'a', undefined, 1, { storage, remote: true }),
        change('delete', 'a', 1, undefined, { storage, remote: true }),
      ]);
    },
  );

  it('covers the active identity only', async () => {
    const { visit, advance } = browserProfile();
    const [{ store }, other] = [await visit(), await visit({ user: OTHER })];
    const events = record(store.events$);
    store.forIdentity({ user: OTHER }).setData('user', 'a', 1, { ttl: 5 });
    store.forIdentity({ user: USER, subject: 's-2' }).setData('subject', 'a', 1);
    other.store.setData('user', 'b', 1);
    other.store.setData('device', 'shared', 1);
    await advance(10);

    expect(events.map(({ key }) => key)).toEqual(['shared']);
  });

  it('hands out values that cannot change the store', () => {
    const { store } = signedInStore();
    const events = recordEvents(store, 'change');
    store.setData('user', 'a', new Set());
    events[0].newValue.add(1);

    expect(store.getData('user', 'a')).toEqual(new Set());
  });

  it('tells nothing while saved data loads', async () => {
    const { seed, open, advance } = browserProfile();
    await seed((store) => store.setData('user', 'a', 1));
    const events = record(open().store.events$);
    await advance(10_000);

    expect(events).toEqual([]);
  });
});
