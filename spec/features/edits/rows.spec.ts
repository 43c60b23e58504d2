/** @jest-environment node */
import { z } from 'zod';
import { declared, deviceWith, hostIn, SEALED, SECOND_CONFLICTS, twoTabs } from './support';

const EMPTY = { rows: [] };
const changeRows = (form, change) =>
  hostIn(form, EMPTY).change(({ rows }) => ({ rows: change(rows) }));

describe.each([
  ['plain', {}],
  ['sealed', SEALED],
  [
    'checked',
    declared({ schema: z.object({ rows: z.array(z.object({ id: z.any(), text: z.string() })) }) }),
  ],
])('a row with an id, in a %s value', (_, options) => {
  const [a, b, c, d, e] = ['a', 2, 'c', 'd', 'e'].map((id) => ({ id, text: '' }));
  const typed = { ...b, text: 'typed' };
  const open = () => twoTabs({ rows: [a, b, c] }, options);

  it.each([
    ['a removal', (form) => form.remove('rows.0'), [typed, c]],
    ['an insert', (form) => changeRows(form, (rows) => [d, ...rows]), [d, a, typed, c]],
    ['a reordering', (form) => changeRows(form, ([a, b, c]) => [c, a, b]), [c, a, typed]],
    ['a new array', (form) => form.set('rows', [b, d]), [typed, d]],
    ['a whole write', (form) => form.replace({ rows: [d, e, c, b] }), [d, e, c, typed]],
  ])('is followed through %s', async (_, reshape, rows) => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => reshape(first),
      () => second.set('rows.1.text', 'typed'),
    );
    await expectEnd({ rows });
  });

  it.each([
    ['removes another', (form) => form.remove('rows.0'), [typed, c]],
    ['filters out another', (form) => changeRows(form, (rows) => rows.slice(1)), [typed, c]],
    ['inserts one', (form) => changeRows(form, (rows) => [d, ...rows]), [d, a, typed, c]],
    ['reorders them', (form) => changeRows(form, ([a, b, c]) => [c, a, b]), [c, a, typed]],
  ])('keeps its edit when a later change %s', async (_, reshape, rows) => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => second.set('rows.1.text', 'typed'),
      () => reshape(first),
    );
    await expectEnd({ rows });
  });

  it('takes its edit with it when it is gone, which is a conflict', async () => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => first.remove('rows.1'),
      () => second.set('rows.1.text', 'typed'),
    );
    await expectEnd({ rows: [a, c] }, SECOND_CONFLICTS);
  });

  it('is removed once by two tabs, without a conflict', async () => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => first.remove('rows.1'),
      () => second.remove('rows.1'),
    );
    await expectEnd({ rows: [a, c] });
  });

  it('is the one that a write to its index replaces', async () => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => first.remove('rows.0'),
      () => second.set('rows.1', d),
    );
    await expectEnd({ rows: [d, c] });
  });

  it.each([
    ['by path', (form, row) => form.set('rows.3', row)],
    ['through a host', (form, row) => changeRows(form, (rows) => [...rows, row])],
  ])(
    'stays beside the one that another tab appends %s, and takes its own edits',
    async (_, append) => {
      const { first, second, apart, expectEnd } = await open();
      await apart(
        () => append(first, d),
        () => append(second, e),
        () => second.set('rows.3.text', 'typed'),
      );
      await expectEnd({ rows: [a, b, c, d, { ...e, text: 'typed' }] });
    },
  );

  it('is not added twice', async () => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => first.set('rows.3', d),
      () => second.set('rows.3', d),
    );
    await expectEnd({ rows: [a, b, c, d] });
  });

  it("stays when it is added just before another tab's reordering", async () => {
    const { first, second, apart, expectEverywhere } = await open();
    await apart(
      () => first.set('rows.3', d),
      () => changeRows(second, ([a, b, c]) => [c, b, a]),
    );

    expect(first.value.rows.filter(({ id }) => id !== d.id)).toEqual([c, b, a]);
    expect(first.value.rows).toContainEqual(d);
    await expectEverywhere(first.value, second);
  });
});

describe('a row without an id', () => {
  const [a, b, c, d, e] = [...'abcde'].map((name) => ({ name }));
  const typed = { ...b, text: 'typed' };
  const open = () => twoTabs({ rows: [a, b, c] });

  it.each([
    ['a removal', (form) => form.remove('rows.0'), [typed, c]],
    ['an append', (form) => form.set('rows.3', d), [a, typed, c, d]],
    ['an insert', (form) => changeRows(form, (rows) => [d, ...rows]), [d, a, typed, c]],
    ['an edit of its own', (form) => form.set('rows.1.name', 'x'), [a, { ...typed, name: 'x' }, c]],
    [
      'a removal and an append',
      (form) => [form.remove('rows.0'), form.set('rows.2', d)],
      [typed, c, d],
    ],
    ['a new array that has it in its place', (form) => form.set('rows', [d, b, e]), [d, typed, e]],
  ])('is followed through %s', async (_, reshape, rows) => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => reshape(first),
      () => second.set('rows.1.text', 'typed'),
    );
    await expectEnd({ rows });
  });

  it.each([
    ['it is removed', (form) => form.remove('rows.1'), [a, c]],
    ['a new array has another in its place', (form) => form.set('rows', [b, a, c]), [b, a, c]],
    ['a new array has another length', (form) => form.set('rows', [a, b]), [a, b]],
    ['a whole write has moved it', (form) => form.replace({ rows: [a, c, b] }), [a, c, b]],
  ])('has its edit dropped as a conflict when %s', async (_, reshape, rows) => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => reshape(first),
      () => second.set('rows.1.text', 'typed'),
    );
    await expectEnd({ rows }, SECOND_CONFLICTS);
  });

  it('is told from the equal rows beside it', async () => {
    const { first, second, apart, expectEnd } = await twoTabs({ rows: [a, a, a] });
    await apart(
      () => first.remove('rows.0'),
      () => second.set('rows.1.text', 'typed'),
    );
    await expectEnd({ rows: [{ ...a, text: 'typed' }, a] });
  });

  it.each([
    ['the same row', 0, [b, c]],
    ['different rows', 1, [c]],
  ])('goes, and no other does, when two tabs remove %s', async (_, index, rows) => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => first.remove('rows.0'),
      () => second.remove(['rows', index]),
    );
    await expectEnd({ rows });
  });

  it('stays beside an equal one that another tab appends, and takes its own edits', async () => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => first.set('rows.3', d),
      () => second.set('rows.3', d),
      () => second.set('rows.3.text', 'second'),
      () => first.set('rows.3.text', 'first'),
    );
    await expectEnd({ rows: [a, b, c, { ...d, text: 'first' }, { ...d, text: 'second' }] });
  });

  it('is appended to the end of an array that has shrunk', async () => {
    const { first, second, apart, expectEnd } = await open();
    await apart(
      () => first.set('rows', [e]),
      () => second.set('rows.3', d),
    );
    await expectEnd({ rows: [e, d] });
  });

  it('is followed inside a row that has moved', async () => {
    const groups = [
      { id: 1, rows: [d] },
      { id: 2, rows: [a, b] },
    ];
    const { first, second, apart, expectEnd } = await twoTabs({ groups });
    await apart(
      () => [first.remove('groups.0'), first.remove('groups.0.rows.0')],
      () => second.set('groups.1.rows.1.text', 'typed'),
    );
    await expectEnd({ groups: [{ id: 2, rows: [typed] }] });
  });
});

describe('a row without an id in an inner list is not mistaken for its neighbour', () => {
  const group = (id, ...names) => ({ id, rows: names.map((name) => ({ name })) });

  it('after both tabs have removed the row before it', async () => {
    const { first, second, apart, expectEnd } = await twoTabs({
      groups: [group(1), group(2, 'a', 'b', 'c')],
    });
    await apart(
      () => [first.remove('groups.0'), first.remove('groups.0.rows.0')],
      () => [second.remove('groups.1.rows.0'), second.set('groups.1.rows.1.text', 'for c')],
    );
    await expectEnd({ groups: [{ id: 2, rows: [{ name: 'b' }, { name: 'c', text: 'for c' }] }] });
  });

  it('after a host has sorted the outer one', async () => {
    const { first, second, apart, expectEnd } = await twoTabs({
      groups: [group(1, 'a', 'b', 'c'), group(2)],
    });
    const host = hostIn(second, { groups: [] });
    await apart(
      () => first.remove('groups.0.rows.0'),
      () => host.change(({ groups }) => ({ groups: [groups[1], groups[0]] })),
      () => second.set('groups.1.rows.1.text', 'for b'),
    );
    await expectEnd({ groups: [group(2), group(1, 'b', 'c')] }, SECOND_CONFLICTS);
  });
});

describe('a list of ids', () => {
  it.each(['ids', 'payeeIds'])(
    'named %s gets each id once, and loses only the one that is removed',
    async (name) => {
      const { first, second, apart, expectEnd } = await twoTabs({ [name]: [1, 2] });
      await apart(
        () => first.set(name, [2, 1]),
        () => first.set([name, 2], 3),
        () => second.set([name, 2], 3),
        () => second.set([name, 3], 4),
        () => second.remove([name, 0]),
      );
      await expectEnd({ [name]: [2, 3, 4] });
    },
  );

  it('stays in step with the entities that two hosts add and remove', async () => {
    const initial = { ids: ['a', 'b'], entities: { a: 'A', b: 'B' } };
    const { first, second, apart, expectEnd } = await twoTabs(initial);
    const [one, other] = [hostIn(first, initial), hostIn(second, initial)];
    await apart(
      () => one.change(() => ({ ids: ['b', 'c'], entities: { b: 'B', c: 'C' } })),
      () =>
        other.change(({ ids, entities }) => ({
          ids: [...ids, 'd'],
          entities: { ...entities, d: 'D' },
        })),
    );
    await expectEnd({ ids: ['b', 'c', 'd'], entities: { b: 'B', c: 'C', d: 'D' } });
  });
});

describe('a row without an id that three tabs remove at once', () => {
  it('is gone, and nobody has a conflict', async () => {
    const { openForm, holdMessages, advance } = await deviceWith({ rows: [{ n: 1 }, { n: 2 }] });
    const forms = [await openForm(), await openForm(), await openForm()];
    const release = holdMessages();
    for (const form of forms) form.remove('rows.0');
    await release();
    await advance(1000);

    for (const { value, log } of forms)
      expect([value, log.codes()]).toEqual([{ rows: [{ n: 2 }] }, []]);
  });
});
