/** @jest-environment node */
import { record } from '../../support/record';
import { KEY, OTHER, signedInStore, USER } from '../../support/stores';
import { HOUR, SECOND } from '../../support/virtual-time';
import {
  declared,
  deviceWith,
  FORM,
  PLAIN_AND_SEALED,
  SEALED,
  twoTabs,
  UNTIL_FOLDED,
} from './support';

const BOTH = { ...FORM, name: 'Grace', note: 'typed' };

/** Two tabs, each of which has made an edit that the other had not seen. */
async function withEdits(options = {}) {
  const tabs = await twoTabs(FORM, options);
  await tabs.apart(
    () => tabs.first.set('name', 'Grace'),
    () => tabs.second.set('note', 'typed'),
  );
  return tabs;
}

describe.each(PLAIN_AND_SEALED)('the lifetime of a %s value with edits', (_, storage) => {
  it('ends for the value and its edits together, which then leave the disk', async () => {
    const { first, second, apart, advance, kinds, expectEnd } = await twoTabs(undefined, storage);
    await apart(() => first.replace(FORM, { ttl: '10s' }));
    await apart(
      () => first.set('name', 'Grace'),
      () => second.set('note', 'typed'),
    );
    const values = record(second.store.select('user', 'form'));
    await advance(UNTIL_FOLDED);

    await expectEnd(undefined);
    expect(values).toEqual([BOTH, undefined]);
    expect(kinds().filter((kind) => kind !== 'expire')).toEqual([]);
  });

  it("is set by an edit that names one, and kept by another tab's later edit", async () => {
    const { first, second, apart, advance, expectEnd } = await twoTabs(undefined, storage);
    await apart(() => first.replace(FORM, { ttl: '10s' }));
    await apart(
      () => first.set('name', 'Grace', { ttl: '1h' }),
      () => second.set('note', 'typed'),
    );
    expect(second.store.getRemainingTtl('user', 'form')).toBe(HOUR - 1);
    await advance(HOUR - SECOND);
    await expectEnd(BOTH);

    await advance(SECOND);
    await expectEnd(undefined);
  });

  it("is restarted by each edit under the entry's ttl", async () => {
    const options = { ...storage, ...declared({ ttl: '10s' }) };
    const { first, second, advance, expectEnd } = await twoTabs(FORM, options);
    await advance(8 * SECOND);
    first.set('name', 'Grace');
    await advance(8 * SECOND);
    second.set('note', 'typed');
    await advance(8 * SECOND);
    await expectEnd(BOTH);

    await advance(2 * SECOND);
    await expectEnd(undefined);
  });

  it('lets an edit after its end begin a new value', async () => {
    const { first, second, advance, expectEnd } = await twoTabs(undefined, storage);
    first.replace(FORM, { ttl: '10s' });
    first.set('name', 'Grace');
    await advance(10 * SECOND);
    second.set('note', 'typed');

    await expectEnd({ note: 'typed' });
  });
});

describe('when another tab has meanwhile ended the value below an edit', () => {
  const evicting = { maxSize: 1000, onFull: 'evict' };
  const evict = ({ store }) => {
    store.setData('user', 'large', 'x'.repeat(980));
    expect(store.findKeys('user')).toEqual(['large']);
  };

  it('by expiry, the tab of the edit saves its whole value', async () => {
    const { first, second, apart, advance, expectEnd } = await twoTabs(undefined);
    await apart(() => first.replace(FORM, { ttl: '10s' }));
    await apart(
      () => second.set('name', 'Grace', { ttl: '1h' }),
      () => advance(20 * SECOND),
      () => expect(first.value).toBeUndefined(),
    );
    await expectEnd({ ...FORM, name: 'Grace' });
  });

  it('by eviction, the tab of the edit saves its whole value', async () => {
    const { first, second, apart, expectEnd } = await twoTabs(FORM, evicting);
    await apart(
      () => evict(first),
      () => second.set('name', 'Grace'),
    );
    await expectEnd({ ...FORM, name: 'Grace' });
  });

  it('by eviction, an edit whose tab is gone makes no fragment', async () => {
    const { first, second, apart, expectEverywhere } = await twoTabs(FORM, evicting);
    await apart(
      () => evict(first),
      () => second.set('name', 'Grace'),
      () => second.tab.close(),
    );
    await expectEverywhere(undefined, first);
  });
});

describe('a migration', () => {
  const V1 = declared({ version: 1 });
  const V2 = declared({
    version: 2,
    migrate: ({ name, ...rest }) => ({ ...rest, fullName: name }),
  });
  const MIGRATED = { fullName: 'Grace', note: 'typed', address: FORM.address };

  it.each(PLAIN_AND_SEALED)(
    'gets a %s value with all its edits, and folds them at once',
    async (_, storage) => {
      const { first, second, openForm, advance, kinds, savedForm } = await withEdits({
        ...storage,
        ...V1,
      });
      for (const { tab } of [first, second]) tab.close();
      expect((await openForm(V2)).value).toEqual(MIGRATED);
      await advance(10 * SECOND);

      expect([kinds(), await savedForm(V2)]).toEqual([['value'], MIGRATED]);
    },
  );

  it('that an old tab had not heard of is made again, of its whole value', async () => {
    const { openForm, apart, savedForm } = await deviceWith({ ...FORM, note: 'typed' }, V1);
    const old = await openForm();
    let updated;
    await apart(
      async () => expect((updated = await openForm(V2)).value.fullName).toBe('Ada'),
      () => old.set('name', 'Grace'),
    );

    expect([updated.value, await savedForm(V2)]).toEqual([MIGRATED, MIGRATED]);
  });

  it('is not undone by the edit of an old tab that is gone', async () => {
    const { openForm, apart, savedForm } = await deviceWith({ name: 'Ada' }, V1);
    const old = await openForm();
    await apart(
      async () => expect((await openForm(V2)).value).toEqual({ fullName: 'Ada' }),
      () => old.set('name', 'Grace'),
      () => old.tab.close(),
    );

    expect(await savedForm(V2)).toEqual({ fullName: 'Ada' });
  });
});

describe('a rotation', () => {
  const NEXT = 'next key';

  it('keeps every edit, and leaves none that the old key opens', async () => {
    const { first, second, advance, disk, savedForm } = await withEdits(SEALED);
    second.tab.close();
    const [oldId] = /~sealed:[^:]+:/.exec(disk());
    const { envelope } = first;
    expect(await first.store.rotateEncryptionKey(NEXT)).toBe(true);
    await advance(10 * SECOND);

    expect([first.envelope, await savedForm({ key: NEXT })]).toEqual([envelope, BOTH]);
    expect(disk()).not.toContain(oldId);
  });

  it('keeps the edits that its tab makes while it runs', async () => {
    const { first, savedForm } = await twoTabs(FORM, SEALED);
    first.set('name', 'Grace');
    const rotated = first.store.rotateEncryptionKey(NEXT);
    first.set('note', 'typed');

    expect([await rotated, await first.store.flush()]).toEqual([true, true]);
    expect(await savedForm({ key: NEXT })).toEqual(BOTH);
  });

  it('that a tab had not heard of leaves its whole value, for the next rotation', async () => {
    const { first, second, apart, device, savedForm } = await twoTabs(FORM, SEALED);
    await apart(
      () => first.store.rotateEncryptionKey(NEXT),
      () => second.set('name', 'Grace'),
    );
    expect(second.value).toEqual({ ...FORM, name: 'Grace' });

    expect(await second.store.rotateEncryptionKey(NEXT)).toBe(true);
    await device.settle();
    expect([first.value, await savedForm({ key: NEXT })]).toEqual([second.value, second.value]);
  });
});

describe('a lock', () => {
  it('hides the value, saves the accepted edits, and shows those made meanwhile at its end', async () => {
    const { first, second, device, expectEverywhere } = await twoTabs(FORM, SEALED);
    const values = record(first.store.select('user', 'form'));
    first.set('name', 'Grace');
    first.store.revokeEncryptionKey();
    await device.settle();
    second.set('note', 'typed');
    await device.settle();
    expect([first.value, first.state]).toEqual([undefined, 'locked']);

    first.store.setEncryptionKey(KEY);
    await expectEverywhere(BOTH, first, second);
    expect(values).toEqual([FORM, { ...FORM, name: 'Grace' }, undefined, BOTH]);
  });
});

describe.each(PLAIN_AND_SEALED)("a user's %s edits", (_, storage) => {
  it('stay theirs through a switch of user, a save and a fold', async () => {
    const { first, advance, savedForm } = await twoTabs(FORM, storage);
    first.set('name', 'Grace');
    first.store.activeUser = OTHER;
    first.store.setEncryptionKey(KEY);
    first.set('note', 'of the other');
    await advance(UNTIL_FOLDED);

    expect([first.value, await savedForm()]).toEqual([
      { note: 'of the other' },
      { ...FORM, name: 'Grace' },
    ]);
  });

  it('go with an erase, also those of a tab that had not heard', async () => {
    const { first, second, apart, advance, disk, records, savedForm } = await withEdits(storage);
    await apart(
      async () => expect(await first.store.eraseUser(USER)).toBe(true),
      () => second.store.setData('user', 'form', 'Bergen', { dataPath: 'address.city' }),
    );
    await advance(UNTIL_FOLDED);

    expect([records(), await savedForm()]).toEqual([[], undefined]);
    expect(disk()).not.toContain('"spill"');
  });
});

it('counts sealed edits as they are saved only while their key is away', async () => {
  const { store } = (await withEdits(SEALED)).first;
  const opened = store.getUsage().usedBytes;

  store.revokeEncryptionKey();
  expect(store.getUsage().usedBytes).toBeGreaterThan(opened);

  store.setEncryptionKey(KEY);
  expect(store.getUsage().usedBytes).toBe(opened);
});

describe.each(PLAIN_AND_SEALED)('the size of a %s value with edits', (_, storage) => {
  const sizes = (store) => [store.getEntryInfo('user', 'form').bytes, store.getUsage()];

  it.each([
    ['with', { maxSize: '1KB' }],
    ['without', {}],
  ])('is that of the result in every tab, %s maxSize', async (_, limit) => {
    const options = { ...storage, ...limit };
    const { first, second, openForm } = await withEdits(options);
    const { store: whole } = signedInStore(options);
    whole.setData('user', 'form', BOTH);
    const [bytes, { usedBytes, itemCount }] = sizes(whole);

    for (const { store } of [first, second, await openForm()]) {
      expect(sizes(store)).toMatchObject([bytes, { usedBytes, itemCount }]);
    }
  });

  it('lets a full store be edited for ever, but not grown', async () => {
    const { first, advance } = await twoTabs(FORM, { ...storage, maxSize: 300 });
    for (let count = 0; count < 50; count++) {
      first.set('note', `count ${count}`);
      await advance(1);
    }

    expect(first.store.setData('user', 'form', 'x'.repeat(300), { dataPath: 'note' })).toBe(false);
    expect([first.value.note, first.log.codes()]).toEqual(['count 49', ['storage-full']]);
  });
});
