/** @jest-environment node */
import { z } from 'zod';
import { recordEvents } from '../../support/record';
import {
  declared,
  deviceWith,
  FORM,
  hostIn,
  PLAIN_AND_SEALED,
  SECOND_CONFLICTS,
  twoTabs,
  UNTIL_FOLDED,
} from './support';

const HOMELESS = { name: FORM.name, note: FORM.note };

describe.each(PLAIN_AND_SEALED)('an edit of a %s value never makes a fragment', (_, storage) => {
  it.each([
    ['deleted', (store) => store.deleteData('user', 'form')],
    ['cleared', (store) => store.clearData('user')],
  ])('of a key that was %s', async (_, remove) => {
    const { first, second, apart, expectEnd } = await twoTabs(FORM, storage);
    await apart(
      () => remove(first.store),
      () => second.set('name', 'Grace'),
    );

    await expectEnd(undefined, SECOND_CONFLICTS);
    expect([first.store.findKeys('user'), second.store.findKeys('user')]).toEqual([[], []]);
  });

  it.each([
    ['removed', (form) => form.remove('address'), HOMELESS],
    ['made null', (form) => form.set('address', null), { ...FORM, address: null }],
    ['made a text', (form) => form.set('address', 'abroad'), { ...FORM, address: 'abroad' }],
    ['left out of a whole write', (form) => form.replace(HOMELESS), HOMELESS],
  ])('of an object that was %s', async (_, change, expected) => {
    const { first, second, apart, expectEnd } = await twoTabs(FORM, storage);
    await apart(
      () => change(first),
      () => second.set('address.city', 'Bergen'),
    );
    await expectEnd(expected, SECOND_CONFLICTS);
  });
});

describe('a conflict', () => {
  it('is an error in the tab of the edit, once, with the key and the path but no value', async () => {
    const { first, second, apart, advance, expectEnd } = await twoTabs(FORM);
    const errors = recordEvents(second.store, 'error');
    await apart(
      () => first.remove('address'),
      () => second.set('address.city', 'Bergen'),
    );
    expect(second.log.codes()).toEqual(['conflict']);
    await apart(() => first.set('name', 'Grace'));
    await advance(UNTIL_FOLDED);

    await expectEnd({ ...HOMELESS, name: 'Grace' }, SECOND_CONFLICTS);
    const [{ level, message }] = second.log.entries;
    expect([level, errors.map(({ error }) => error.code)]).toEqual(['error', ['conflict']]);
    expect(message).toContain('form');
    expect(message).toContain('address.city');
    expect(message).not.toContain('Bergen');
  });

  it('drops all of its edit, and none of the edits around it', async () => {
    const { first, second, apart, expectEnd } = await twoTabs(FORM);
    await apart(
      () => first.remove('address'),
      () => second.set('before', 1),
      () => second.batch({ name: 'Grace', 'address.city': 'Bergen' }),
      () => second.merge({ note: 'moved', address: { zip: '5003' } }),
      () => second.set('after', 2),
    );
    await expectEnd({ ...HOMELESS, before: 1, after: 2 }, [[], ['conflict', 'conflict']]);
  });

  it('takes the change back from the host that made it', async () => {
    const { first, second, apart, expectEnd } = await twoTabs({ rows: [{ id: 1 }] });
    const host = hostIn(second, { rows: [] });
    await apart(
      () => first.remove('rows.0'),
      () => host.change(() => ({ rows: [{ id: 1, text: 'typed' }] })),
    );

    await expectEnd({ rows: [] }, SECOND_CONFLICTS);
    expect(host.state).toEqual({ rows: [] });
  });

  it('is reported by nobody once the tab of the edit is gone', async () => {
    const { first, second, apart, expectEverywhere, log } = await twoTabs(FORM);
    await apart(
      () => first.remove('address'),
      () => second.set('address.city', 'Bergen'),
      () => second.tab.close(),
    );

    await expectEverywhere(HOMELESS, first);
    expect([first.log.entries, log.entries]).toEqual([[], []]);
  });

  it('drops the later of two edits that fail the schema only together', async () => {
    const schema = z
      .object({ from: z.number(), to: z.number(), note: z.string() })
      .refine(({ from, to }) => from < to);
    const { first, second, apart, expectEnd } = await twoTabs(
      { from: 0, to: 9, note: '' },
      declared({ schema }),
    );
    await apart(
      () => first.set('from', 6),
      () => second.set('to', 3),
      () => second.set('note', 'kept'),
    );
    await expectEnd({ from: 6, to: 9, note: 'kept' }, SECOND_CONFLICTS);
  });

  it('is undone by a write that arrives later but sorts earlier', async () => {
    const { openForm, advance, device, expectEverywhere } = await deviceWith(FORM);
    const [remover, slow, typist] = [
      await openForm(),
      await openForm(),
      await openForm({ sync: false }),
    ];
    remover.remove('address');
    await advance(1);
    slow.set('address', { city: '', zip: '5003' });
    slow.tab.freeze();
    const spills = [...device.localStorage].filter(([name]) => name.includes('"spill"'));
    for (const [name] of spills) device.localStorage.delete(name);
    await advance(1);
    typist.set('address.city', 'Bergen');
    await device.settle();
    expect(remover.value).toEqual(HOMELESS);

    slow.tab.show();
    await expectEverywhere({ ...FORM, address: { city: 'Bergen', zip: '5003' } }, remover, slow);
  });
});

describe('it is no conflict', () => {
  it.each(['address', 'address.city'])('to remove %s when the address is gone', async (path) => {
    const { first, second, apart, expectEnd } = await twoTabs(FORM);
    await apart(
      () => first.remove('address'),
      () => second.remove(path),
    );
    await expectEnd(HOMELESS);
  });

  it('when two tabs make the same missing object on their way', async () => {
    const { first, second, apart, expectEnd } = await twoTabs(FORM);
    await apart(
      () => first.set('phones.home.number', '1'),
      () => second.set('phones.work.number', '2'),
    );
    await expectEnd({ ...FORM, phones: { home: { number: '1' }, work: { number: '2' } } });
  });

  it('when a later delete takes the edit with the value', async () => {
    const { first, second, apart, expectEnd } = await twoTabs(FORM);
    await apart(
      () => second.set('name', 'Grace'),
      () => first.store.deleteData('user', 'form'),
    );
    await expectEnd(undefined);
  });
});
