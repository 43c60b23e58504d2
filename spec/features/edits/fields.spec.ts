/** @jest-environment node */
import { classCodec } from 'rx-context-store';
import { z } from 'zod';
import { record } from '../../support/record';
import { iso } from '../../support/virtual-time';
import { declared, deviceWith, FORM, hostIn, PLAIN_AND_SEALED, twoTabs } from './support';

const schema = z.object({
  name: z.string(),
  note: z.string().optional(),
  address: z.object({ city: z.string(), zip: z.string() }),
});
const codec = { encode: (form) => ({ wrapped: form }), decode: ({ wrapped }) => wrapped };
const ENTRIES = [
  ['undeclared', {}],
  ['with a schema', declared({ schema })],
  ['with a codec', declared({ codec })],
] as const;

const inBergen = { ...FORM, address: { city: 'Bergen', zip: '0150' } };

describe.each(PLAIN_AND_SEALED)('edits to different fields of a %s value', (_, storage) => {
  describe.each(ENTRIES)('%s', (_, entry) => {
    const options = { ...storage, ...entry };
    const at = { dataPath: 'address.city' };

    it.each([
      ['setData with a path', (form) => form.set('address.city', 'Bergen')],
      [
        'updateData with a path',
        ({ store }) => store.updateData('user', 'form', () => 'Bergen', at),
      ],
      ['mergeData', (form) => form.merge({ address: { city: 'Bergen' } })],
      ['a batch', (form) => form.batch({ 'address.city': 'Bergen', note: '' })],
      [
        'persist',
        (form) =>
          hostIn(form, FORM).change(({ address }) => ({ address: { ...address, city: 'Bergen' } })),
      ],
    ])('survive through %s, made before or after the other', async (_, move) => {
      const { first, second, apart, expectEnd } = await twoTabs(FORM, options);
      await apart(
        () => first.set('name', 'Grace'),
        () => move(second),
        () => first.set('address.zip', '5003'),
      );
      await expectEnd({ name: 'Grace', note: '', address: { city: 'Bergen', zip: '5003' } });
    });

    it('survive beside a path delete', async () => {
      const { first, second, apart, expectEnd } = await twoTabs(FORM, options);
      await apart(
        () => first.set('name', 'Grace'),
        () => second.remove('note'),
        () => first.set('address.city', 'Bergen'),
      );
      await expectEnd({ name: 'Grace', address: inBergen.address });
    });
  });
});

describe('the order of stamps', () => {
  it('lets the later of two edits to one field win, without a conflict', async () => {
    const { first, second, apart, expectEnd } = await twoTabs(FORM);
    await apart(
      () => second.set('name', 'earlier'),
      () => first.set('name', 'later'),
    );
    await expectEnd({ ...FORM, name: 'later' });
  });

  it.each([
    ['setData', (form) => form.replace(inBergen)],
    ['updateData', ({ store }) => store.updateData('user', 'form', () => inBergen)],
    [
      'a batch with a whole row',
      ({ store }) =>
        store.batchSet([
          { boundary: 'user', key: 'form', value: FORM },
          { boundary: 'user', key: 'form', value: 'Bergen', dataPath: 'address.city' },
        ]),
    ],
  ])(
    'lets a whole write by %s replace the edits before it, and carry those after',
    async (_, replace) => {
      const { first, second, apart, expectEnd } = await twoTabs(FORM);
      await apart(
        () => first.set('name', 'replaced'),
        () => replace(second),
        () => first.set('note', 'kept'),
      );
      await expectEnd({ ...inBergen, note: 'kept' });
    },
  );

  it('gives three tabs one value, though messages come backwards and twice', async () => {
    const { device, advance, openForm, expectEverywhere } = await deviceWith(FORM);
    const forms = [await openForm(), await openForm(), await openForm()];
    const held = [];
    device.onMessage = ({ deliver }) => held.unshift(deliver, deliver);
    for (const [index, form] of forms.entries()) {
      form.merge({ name: `tab ${index}`, [`field${index}`]: index });
      await advance(1);
    }
    for (const deliver of [...held]) {
      deliver();
      await device.settle();
    }
    await expectEverywhere({ ...FORM, name: 'tab 2', field0: 0, field1: 1, field2: 2 }, ...forms);
  });

  it('holds for a tab that does not follow the others', async () => {
    const { openForm, advance, expectEverywhere } = await deviceWith(FORM);
    const [follower, deaf] = [await openForm(), await openForm({ sync: false })];
    follower.set('name', 'Grace');
    await advance(1);
    deaf.set('note', 'unheard');
    await expectEverywhere({ ...FORM, name: 'Grace', note: 'unheard' }, follower);

    expect(await deaf.store.exclusive('read', () => deaf.value)).toEqual(follower.value);
  });

  it('loses a count when two tabs update one number, unless they use exclusive', async () => {
    const { first, second, apart, expectEnd } = await twoTabs({ count: 0 });
    const count = (store) => store.updateData('user', 'form', (n) => n + 1, { dataPath: 'count' });
    await apart(
      ...[first, second].map(
        ({ store }) =>
          () =>
            count(store),
      ),
    );
    await expectEnd({ count: 1 });

    await apart(
      ...[first, second].map(
        ({ store }) =>
          () =>
            store.exclusive('count', count),
      ),
    );
    await expectEnd({ count: 3 });
  });

  it('takes updatedAt and the writer from the top edit, and keeps createdAt', async () => {
    const { openForm, apart, scheduler } = await deviceWith(FORM);
    const [early, late] = [
      await openForm({ appName: 'early' }),
      await openForm({ appName: 'late' }),
    ];
    await apart(
      () => early.set('name', 'Grace'),
      () => late.set('note', 'top'),
    );
    const updatedAt = new Date(scheduler.now()).toISOString();

    expect(early.envelope).toMatchObject({ createdAt: iso(), updatedAt, appName: 'late' });
    expect(late.envelope).toEqual(early.envelope);
  });
});

describe("another tab's edit", () => {
  it('is told once, as a remote change, and shares all that it did not touch', async () => {
    const { first, second, device } = await twoTabs(FORM);
    const wholes: any[] = record(second.store.select('user', 'form'));
    const cities = record(second.store.select('user', 'form', 'address.city'));
    const events = record(second.store.events$);
    first.set('name', 'Grace');
    await device.settle();

    const newValue = { ...FORM, name: 'Grace' };
    expect([wholes, cities]).toEqual([[FORM, newValue], ['Oslo']]);
    expect(wholes[1].address).toBe(wholes[0].address);
    expect(events).toMatchObject([
      { type: 'change', cause: 'set', remote: true, oldValue: FORM, newValue },
    ]);
  });

  it('is never seen in part', async () => {
    const { first, second, device } = await twoTabs(FORM);
    const wholes = record(second.store.select('user', 'form'));
    first.batch({ name: 'Grace', 'address.city': 'Bergen' });
    await device.settle();

    expect(wholes).toEqual([FORM, { ...inBergen, name: 'Grace' }]);
  });

  it('is kept beside the change that a host makes as it arrives', async () => {
    const { first, second, expectEnd } = await twoTabs(FORM);
    // Subscribed first, so that the host changes before it has been told.
    second.store.observeData('user', 'form', { dataPath: 'name' }).subscribe((name) => {
      if (name === 'Grace' && host.state.note === '') host.change(() => ({ note: 'just now' }));
    });
    const host = hostIn(second, FORM);
    first.set('name', 'Grace');

    await expectEnd({ ...FORM, name: 'Grace', note: 'just now' });
    expect(host.state).toEqual(second.value);
  });

  it('costs a typing host no character', async () => {
    const { first, second, advance, holdMessages, expectEnd } = await twoTabs(FORM);
    const [typist, poller] = [hostIn(first, FORM), hostIn(second, FORM)];
    const words = 'every letter of this text stays '.split(/(?<= )/);
    for (const word of words) {
      const deliver = holdMessages();
      for (const letter of word) {
        typist.change(({ note }) => ({ note: note + letter }));
        await advance(20);
      }
      poller.change(() => ({ name: word }));
      await advance(20);
      await deliver();
    }

    await expectEnd({ ...FORM, name: 'stays ', note: words.join('') });
    expect([typist.state, poller.state]).toEqual([first.value, first.value]);
  });
});

describe('with a schema or a codec, an edit is the difference of the stored forms', () => {
  it.each(ENTRIES.slice(1))(
    "so a write %s that changes nothing leaves another tab's change",
    async (_, entry) => {
      const { first, second, apart, expectEnd } = await twoTabs(FORM, entry);
      await apart(
        () => first.set('name', 'Grace'),
        () => second.merge({ name: FORM.name, note: 'new' }),
      );
      await expectEnd({ ...FORM, name: 'Grace', note: 'new' });
    },
  );

  it('so what the schema strips stays off the disk, and its transform is saved', async () => {
    const trimmed = schema.extend({ name: z.string().trim() });
    const { first, disk, expectEnd } = await twoTabs(FORM, declared({ schema: trimmed }));
    first.merge({ name: '  Grace  ', password: 'hunter2' });

    await expectEnd({ ...FORM, name: 'Grace' });
    expect(disk()).not.toMatch(/hunter2| Grace/);
  });

  it('so the fields of an instance merge', async () => {
    class Payment {
      amount = 1;
      payee = 'gym';
    }
    const entry = declared({ codec: classCodec(Payment) });
    const { first, second, apart, expectEnd } = await twoTabs(new Payment(), entry);
    await apart(
      () => first.set('amount', 2),
      () => second.set('payee', 'landlord'),
    );

    await expectEnd({ amount: 2, payee: 'landlord' });
    expect(first.value).toBeInstanceOf(Payment);
  });
});

describe.each(PLAIN_AND_SEALED)("two tabs' first changes to an absent %s key", (_, storage) => {
  it('merge', async () => {
    const { first, second, apart, expectEnd } = await twoTabs(undefined, storage);
    await apart(
      () => first.set('address.city', 'Oslo'),
      () => second.merge({ address: { zip: '0150' } }),
    );
    await expectEnd({ address: FORM.address });
  });

  it.each([
    ['alone', {}],
    ['and a schema', { schema }],
    ['and a codec', { codec }],
  ])("merge above the entry's default %s", async (_, entry) => {
    const options = { ...storage, ...declared({ default: FORM, ...entry }) };
    const { first, second, apart, expectEnd } = await twoTabs(undefined, options);
    await apart(
      () => first.set('address.city', 'Bergen'),
      () => second.set('name', 'Grace'),
    );
    await expectEnd({ ...inBergen, name: 'Grace' });
  });

  it("merge above a host's initial state", async () => {
    const { first, second, apart, expectEnd } = await twoTabs(undefined, storage);
    const hosts = [hostIn(first, FORM), hostIn(second, FORM)];
    await apart(
      () => hosts[0].change(() => ({ name: 'Grace' })),
      () => hosts[1].change(() => ({ note: 'new' })),
    );

    await expectEnd({ ...FORM, name: 'Grace', note: 'new' });
    expect(hosts.map(({ state }) => state)).toEqual([first.value, first.value]);
  });

  it('merge after a delete that both had seen', async () => {
    const { first, second, apart, expectEnd } = await twoTabs(FORM, storage);
    await apart(() => first.store.deleteData('user', 'form'));
    await apart(
      () => first.set('name', 'Grace'),
      () => second.set('note', 'new'),
    );
    await expectEnd({ name: 'Grace', note: 'new' });
  });

  it('keep a whole value that the second had not seen, in place of the default', async () => {
    const options = { ...storage, ...declared({ default: FORM }) };
    const { first, second, apart, expectEnd } = await twoTabs(undefined, options);
    await apart(
      () => first.replace(inBergen),
      () => second.set('name', 'Grace'),
    );
    await expectEnd({ ...inBergen, name: 'Grace' });
  });
});

describe('an edit before loading', () => {
  it.each(PLAIN_AND_SEALED)("lands on a %s value and on other tabs' edits", async (_, storage) => {
    const { first, second, open, advance, expectEnd } = await twoTabs(FORM, storage);
    first.set('name', 'Grace');
    await advance(1);
    const { store } = open(storage);
    store.setData('user', 'form', 'early', { dataPath: 'note' });
    store.updateData('user', 'form', (zip) => `N-${zip}`, { dataPath: 'address.zip' });
    second.set('address.city', 'Bergen');
    await store.ready();

    await expectEnd({ name: 'Grace', note: 'early', address: { city: 'Bergen', zip: 'N-0150' } });
  });
});
