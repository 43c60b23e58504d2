/** @jest-environment node */
import { z } from 'zod';
import { never, record } from '../../support/record';
import { throwing } from '../../support/stores';
import { MINUTE, SECOND } from '../../support/virtual-time';
import {
  declared,
  deviceWith,
  FORM,
  PLAIN_AND_SEALED,
  SEALED,
  twoTabs,
  UNTIL_FOLDED,
} from './support';

/** Outweighs a few edits, so that only time makes a tab fold them. */
const LONG = { ...FORM, text: 'x'.repeat(5000) };
/** Compaction follows a fold within this time. */
const TIDYING = 5 * SECOND;

describe.each(PLAIN_AND_SEALED)('folding a %s value', (_, storage) => {
  it('follows a quiet minute, changes nothing and emits nothing', async () => {
    const { first, second, advance, kinds, openForm } = await twoTabs(LONG, storage);
    first.set('name', 'Grace', { ttl: '1d' });
    await advance(59 * SECOND);
    expect(kinds()).toEqual(['value', 'patch']);
    const { envelope } = first;
    const heard = [first, second].flatMap(({ store }) => [
      record(store.events$),
      record(store.observeData('user', 'form')),
    ]);
    await advance(SECOND + TIDYING);

    expect([kinds(), heard.flat()]).toEqual([['value'], []]);
    for (const form of [first, second, await openForm()]) expect(form.envelope).toEqual(envelope);
  });

  it('falls to another tab after 90 seconds, if that of the edit is gone', async () => {
    const { first, second, advance, kinds, expectEverywhere } = await twoTabs(LONG, storage);
    first.set('name', 'Grace');
    await first.store.flush();
    first.tab.close();
    await advance(89 * SECOND);
    expect(kinds()).toEqual(['value', 'patch']);
    await advance(SECOND + TIDYING);

    expect(kinds()).toEqual(['value']);
    await expectEverywhere({ ...LONG, name: 'Grace' }, second);
  });

  it('takes in the edits that the folding tab had not heard of', async () => {
    const { first, second, device, advance, kinds, expectEverywhere } = await twoTabs(
      LONG,
      storage,
    );
    device.onMessage = () => undefined;
    second.set('note', 'unheard');
    await advance(1);
    second.tab.close();
    first.set('name', 'Grace');
    await advance(UNTIL_FOLDED);

    expect(kinds()).toEqual(['value']);
    await expectEverywhere({ ...LONG, name: 'Grace', note: 'unheard' }, first);
  });

  it('applies each edit once when two tabs fold without hearing of each other', async () => {
    const { first, second, apart, advance, expectEnd } = await twoTabs(
      { rows: ['a', 'b'] },
      storage,
    );
    await apart(
      () => first.set('rows.2', 'c'),
      () => second.remove('rows.0'),
      () => second.set('rows.1', 'd'),
      () => advance(UNTIL_FOLDED),
    );
    await expectEnd({ rows: ['b', 'c', 'd'] });
  });
});

describe('a fold', () => {
  it('leaves the edits of the last 30 seconds alone, however much they weigh', async () => {
    const { first, advance, kinds } = await twoTabs(FORM);
    for (let second = 0; second < 25; second++) {
      first.set(`field${second}`, 'x'.repeat(5000));
      await advance(SECOND);
    }

    expect(kinds().filter((kind) => kind === 'patch')).toHaveLength(25);
  });

  it('leaves a tab with sync off to its own view, and loses no edit of either', async () => {
    const { openForm, advance, expectEverywhere } = await deviceWith(LONG);
    const [other, deaf] = [await openForm(), await openForm({ sync: false })];
    other.set('name', 'Grace');
    await advance(1);
    deaf.set('note', 'typed');
    await advance(UNTIL_FOLDED);

    expect(deaf.value).toEqual({ ...LONG, note: 'typed' });
    await expectEverywhere({ ...LONG, name: 'Grace', note: 'typed' }, other);
  });

  it.each([
    ['has no key', SEALED, { key: null }],
    ['has another key', SEALED, { key: 'another key' }],
    ['declares an older version', declared({ version: 2 }), declared({ version: 1 })],
  ])('is not made by a tab that %s', async (_, writers, own) => {
    const { openForm, advance, kinds, expectEverywhere } = await deviceWith(LONG, writers);
    const writer = await openForm();
    writer.set('name', 'Grace');
    await writer.store.flush();
    writer.tab.close();
    (await openForm(own)).store.select('user', 'form').subscribe();
    await advance(10 * MINUTE);

    expect(kinds()).toEqual(['value', 'patch']);
    await expectEverywhere({ ...LONG, name: 'Grace' });
  });
});

describe('a tab without the schema', () => {
  it('does not fold edits that may fail it together', async () => {
    const schema = z
      .object({ from: z.number(), to: z.number() })
      .refine(({ from, to }) => from < to);
    const tabs = await twoTabs({ from: 0, to: 9 }, declared({ schema }));
    const { first, second } = tabs;
    await tabs.apart(
      () => first.set('from', 6),
      () => second.set('to', 3),
    );
    for (const { tab } of [first, second]) tab.close();
    (await tabs.openForm({ entries: {} })).store.select('user', 'form').subscribe();
    await tabs.advance(10 * MINUTE);

    await tabs.expectEverywhere({ from: 6, to: 9 });
  });
});

describe('the disk stays bounded', () => {
  it.each(PLAIN_AND_SEALED)(
    'while two tabs type into a %s value without a pause',
    async (_, storage) => {
      const tabs = await twoTabs(LONG, storage);
      const peaks = [0, 0, 0, 0];
      for (let count = 0; count < 600; count++) {
        if (count % 2) tabs.first.set('name', `name ${count}`);
        else tabs.second.set('note', `note ${count}`);
        await tabs.advance(2 * SECOND);
        const quarter = Math.floor(count / 150);
        peaks[quarter] = Math.max(
          peaks[quarter],
          [...tabs.device.indexedDB].flat().join('').length,
        );
      }

      expect(peaks[3]).toBeLessThan(1.25 * Math.max(peaks[0], peaks[1]));
      expect(tabs.records().length).toBeLessThan(150);
      await tabs.expectEnd({ ...LONG, name: 'name 599', note: 'note 598' });
    },
  );

  it('over many visits that are each too short for a quiet minute', async () => {
    const device = await deviceWith({ visits: [] });
    for (let visit = 0; visit < 120; visit++) {
      const form = await device.openForm();
      form.set(['visits', visit], visit);
      await device.advance(3 * SECOND);
      form.tab.close();
      await device.advance(10 * SECOND);
    }

    expect(device.records().length).toBeLessThan(40);
    await device.expectEverywhere({ visits: [...Array(120).keys()] });
  });
});

describe.each(PLAIN_AND_SEALED)(
  'a late write to a %s value, which a fold has passed',
  (_, storage) => {
    const VALUE = { ...FORM, rows: [{ id: 1 }, { id: 2 }], tags: ['a'] };

    /** The second tab writes, but its disk fails until the first has made a later edit and folded it. */
    async function late(write, edit = (form) => form.set('name', 'Grace')) {
      const tabs = await twoTabs(VALUE, storage);
      const { first, second, inject, advance, kinds } = tabs;
      const fail = throwing('UnknownError');
      const mend = inject('indexedDB', 'all', ({ tab }) => tab === second.tab && fail());
      write(second);
      await advance(1);
      edit(first);
      await advance(UNTIL_FOLDED);
      expect(kinds()).toEqual(['value']);
      mend();
      await advance(MINUTE);
      expect(await second.store.flush()).toBe(true);
      return tabs;
    }

    it('is applied once, also after the next fold', async () => {
      const { expectEnd, advance, kinds } = await late((form) => {
        form.set('note', 'l');
        form.set('note', 'late');
        form.set('tags.1', 'b');
        form.remove('rows.0');
      });
      const expected = {
        ...FORM,
        name: 'Grace',
        note: 'late',
        rows: [{ id: 2 }],
        tags: ['a', 'b'],
      };
      await expectEnd(expected, [[], ['storage-failed']]);

      await advance(UNTIL_FOLDED);
      expect(kinds()).toEqual(['value']);
      await expectEnd(expected, [[], ['storage-failed']]);
    });

    it('is a conflict if a later edit has changed its field', async () => {
      const { expectEnd } = await late((form) => form.set('name', 'late'));
      await expectEnd({ ...VALUE, name: 'Grace' }, [[], ['storage-failed', 'conflict']]);
    });

    it('never lands on another row', async () => {
      const { expectEnd } = await late(
        (form) => form.remove('tags.0'),
        (form) => form.set('tags', ['b']),
      );
      await expectEnd({ ...VALUE, tags: ['b'] }, [[], ['storage-failed', 'conflict']]);
    });

    it.each([
      ['a whole write', (form) => form.replace({ whole: true })],
      ['a delete', ({ store }) => store.deleteData('user', 'form')],
    ])("has lost to the later edit's value if it is %s", async (_, write) => {
      const { first, second, expectEverywhere } = await late(write);
      await expectEverywhere({ ...VALUE, name: 'Grace' }, first, second);
    });

    it('is applied once if it comes from the spill of a tab that is gone', async () => {
      const { first, second, inject, advance, kinds, expectEverywhere } = await twoTabs(
        VALUE,
        storage,
      );
      const stop = inject('indexedDB', ['set'], ({ tab }) => tab === second.tab && never());
      second.set('tags.1', 'b');
      await advance(1);
      first.set('name', 'Grace');
      await advance(UNTIL_FOLDED);
      expect(kinds()).toEqual(['value']);
      second.tab.close();
      stop();

      await expectEverywhere({ ...VALUE, name: 'Grace', tags: ['a', 'b'] });
      await advance(UNTIL_FOLDED);
      await expectEverywhere({ ...VALUE, name: 'Grace', tags: ['a', 'b'] }, first);
    });

    it('is not applied again if the fold took it from the spill of a frozen tab', async () => {
      const { first, second, advance, kinds, expectEverywhere } = await twoTabs(VALUE, storage);
      second.set('tags.1', 'b');
      second.tab.freeze();
      await advance(1);
      first.set('name', 'Grace');
      await advance(UNTIL_FOLDED);
      expect([first.value.tags, kinds()]).toEqual([['a', 'b'], ['value']]);
      second.tab.show();

      await expectEverywhere({ ...VALUE, name: 'Grace', tags: ['a', 'b'] }, first, second);
      expect(second.log.codes()).not.toContain('conflict');
    });
  },
);
