/** @jest-environment node */
import { setImmediate as nextTask } from 'node:timers/promises';
import { current, gate, never } from '../../support/record';
import { tamper, throwing } from '../../support/stores';
import { MINUTE } from '../../support/virtual-time';
import {
  deviceWith,
  FORM,
  formIn,
  PLAIN_AND_SEALED,
  SEALED,
  twoTabs,
  UNTIL_FOLDED,
} from './support';

const LARGE = { ...FORM, text: 'x'.repeat(20_000) };

describe.each(PLAIN_AND_SEALED)('an edit of a %s value', (_, storage) => {
  it('hands storage the change, and not the value', async () => {
    const { openForm, inject, device } = await deviceWith(LARGE, storage);
    const form = await openForm();
    let handed = '';
    inject('indexedDB', ['set'], ({ text }) => (handed += text));
    form.set('name', 'Grace');
    await device.settle();

    expect(handed.length).toBeGreaterThan(0);
    expect(handed.length).toBeLessThan(1000);
  });

  it("survives a reload without flush(), beside another tab's edit", async () => {
    const { first, second, reload, advance, holdMessages, expectEverywhere } = await twoTabs(
      FORM,
      storage,
    );
    const deliver = holdMessages();
    first.set('name', 'Grace');
    await advance(1);
    second.set('note', 'typed');
    second.remove('address.zip');
    const next = formIn(await reload(second.tab));
    await deliver();

    await expectEverywhere(
      { name: 'Grace', note: 'typed', address: { city: 'Oslo' } },
      first,
      next,
    );
  });

  it('survives a redirect together with its unsaved value', async () => {
    const { openForm, expectEverywhere } = await deviceWith(undefined, storage);
    const form = await openForm();
    form.replace(FORM);
    form.set('name', 'Grace');
    form.tab.close();

    await expectEverywhere({ ...FORM, name: 'Grace' });
  });

  it('survives a crash once it is confirmed', async () => {
    const { openForm, expectEverywhere } = await deviceWith(FORM, storage);
    const form = await openForm();
    form.set('name', 'Grace');
    expect(await form.store.flush()).toBe(true);
    form.set('note', 'unconfirmed');
    form.tab.crash();

    await expectEverywhere({ ...FORM, name: 'Grace' });
  });

  it('applies once, though both its tab and the reader of its spill save it', async () => {
    const { openForm, inject, device, expectEverywhere } = await deviceWith(
      { rows: ['a', 'b'] },
      storage,
    );
    const form = await openForm();
    const slowDisk = gate();
    inject('indexedDB', ['set'], ({ tab }) => tab === form.tab && slowDisk.opened);
    form.set('rows.2', 'c');
    form.remove('rows.0');
    form.tab.hide();
    const reader = await openForm();
    expect(reader.value).toEqual({ rows: ['b', 'c'] });
    slowDisk.open();
    await device.settle();

    await expectEverywhere({ rows: ['b', 'c'] }, form, reader);
  });
});

describe('the edits of one batch', () => {
  it.each([
    [0, [FORM, undefined]],
    [1, [{ ...FORM, name: 'Grace', note: 'paid' }, { amount: 5 }]],
  ])('are saved all or none, in a crash after %d writes', async (allowed, expected) => {
    const { openForm, inject, device, saved, savedForm } = await deviceWith(FORM);
    const { store, tab } = await openForm();
    let writes = 0;
    const stop = inject('indexedDB', ['set'], () => writes++ === allowed && tab.crash());
    store.batchSet([
      { boundary: 'user', key: 'form', dataPath: 'name', value: 'Grace' },
      { boundary: 'user', key: 'payment', dataPath: 'amount', value: 5 },
      { boundary: 'user', key: 'form', dataPath: 'note', value: 'paid' },
    ]);
    await device.settle();
    stop();

    expect([await savedForm(), await saved('user', 'payment')]).toEqual(expected);
  });
});

describe('an edit is held back by its value', () => {
  const REPORT = { title: 'new', text: 'x'.repeat(50_000) };
  const whenLarge = ({ text }) => text.length > 20_000 && throwing('QuotaExceededError')();

  it('while that does not fit on the disk, and follows once it does', async () => {
    const { first, second, inject, advance, savedForm, saved, expectEverywhere } =
      await twoTabs(FORM);
    const makeRoom = inject('indexedDB', ['set'], whenLarge);
    first.replace(REPORT);
    await advance(1);
    first.set('title', 'edited');
    first.store.setData('user', 'other', 'fits');
    expect(await first.store.flush()).toBe(false);
    await advance(MINUTE);
    expect([second.value, await savedForm(), await saved('user', 'other')]).toEqual([
      FORM,
      FORM,
      'fits',
    ]);

    makeRoom();
    expect(await first.store.flush()).toBe(true);
    await expectEverywhere({ ...REPORT, title: 'edited' }, first, second);
  });

  it('when that does not fit in a spill', async () => {
    const { openForm, inject, device, saved, expectEverywhere } = await deviceWith(FORM);
    const form = await openForm();
    device.onStorageCall = ({ disk, method }) =>
      disk === 'indexedDB' && method === 'set' && never();
    form.replace(REPORT);
    await device.settle();
    form.set('title', 'edited');
    await device.settle();
    form.store.setData('user', 'other', 'fits');
    const stop = inject('localStorage', ['set'], whenLarge);
    form.tab.close();
    stop();

    await expectEverywhere(FORM);
    expect([form.log.codes(), await saved('user', 'other')]).toEqual([['storage-full'], 'fits']);
  });

  it('and by an earlier edit that does not fit', async () => {
    const { first, second, inject, advance, expectEverywhere } = await twoTabs({ rows: ['a'] });
    const makeRoom = inject('indexedDB', ['set'], whenLarge);
    first.set('rows.1', REPORT.text);
    await advance(1);
    first.set('rows.2', 'c');
    await advance(1000);
    await expectEverywhere({ rows: ['a'] }, second);

    makeRoom();
    expect(await first.store.flush()).toBe(true);
    await expectEverywhere({ rows: ['a', REPORT.text, 'c'] }, first, second);
  });
});

describe('damage', () => {
  const [a, b, c] = [...'abc'].map((name) => ({ name }));

  /** Saves three rows, a removal of the first, an edit of what is then the first, and a note. */
  async function withEdits(storage) {
    const device = await deviceWith({ rows: [a, b, c] }, storage);
    const form = await device.openForm();
    for (const edit of [
      () => form.remove('rows.0'),
      () => form.set('rows.0.text', 'for b'),
      () => form.set('note', 'kept'),
    ]) {
      edit();
      await form.store.flush();
    }
    form.tab.close();
    const [value, removal] = device.records().sort((x, y) => (x.line < y.line ? -1 : 1));
    return { ...device, value, removal };
  }

  const harms = {
    cut: (disk, { line }) => tamper(disk, line, (text) => text.replace(line, line.slice(0, -9))),
    lost: (disk, { item }) => disk.delete(item),
  };

  describe.each(PLAIN_AND_SEALED)('in a %s value', (_, storage) => {
    it.each(Object.entries(harms))(
      'is reported for an edit that is %s, and no later one lands on another row',
      async (_, harm) => {
        const { device, removal, openForm } = await withEdits(storage);
        harm(device.indexedDB, removal);
        const form = await openForm();

        expect(form.value).toEqual({ rows: [a, b, c], note: 'kept' });
        expect(form.log.codes()).toEqual(['damaged']);
      },
    );

    it.each(Object.entries(harms))(
      'leaves the key unreadable and unfolded if the value is %s',
      async (_, harm) => {
        const { device, value, openForm, advance, kinds, expectEverywhere } =
          await withEdits(storage);
        const whole = device.indexedDB.get(value.item);
        harm(device.indexedDB, value);
        const form = await openForm();
        await advance(UNTIL_FOLDED);

        expect([form.value, form.state, form.log.codes()]).toEqual([
          undefined,
          'unreadable',
          ['damaged'],
        ]);
        expect(kinds().filter((kind) => kind === 'patch')).toHaveLength(3);
        form.tab.close();
        device.indexedDB.set(value.item, whole);
        await expectEverywhere({ rows: [{ ...b, text: 'for b' }, c], note: 'kept' });
      },
    );
  });

  it('to the value refuses further edits, and ends with a whole write', async () => {
    const { device, value, openForm, expectEverywhere } = await withEdits({});
    harms.lost(device.indexedDB, value);
    const form = await openForm();

    expect(form.store.setData('user', 'form', 'fragment', { dataPath: 'note' })).toBe(false);
    form.replace(FORM);
    await expectEverywhere(FORM, form);
  });
});

describe('a sealed edit', () => {
  it('shows neither its value, its path nor its row, on the disk or in a spill', async () => {
    const { openForm, disk, kinds } = await deviceWith({ loans: [{ id: 'mortgage' }] }, SEALED);
    const form = await openForm();
    form.set('loans.0.arrears', 'three months');
    await form.store.flush();
    form.set('loans.0.arrears', 'four months');
    form.tab.close();

    expect(kinds()).toContain('patch');
    expect(disk()).toContain('"spill"');
    expect(disk()).not.toMatch(/loans|mortgage|arrears|months/);
  });

  it('does not open under another key of the store', async () => {
    const { openForm, device, records } = await deviceWith(FORM, SEALED);
    const form = await openForm();
    form.store.setData('user', 'other', FORM);
    await form.store.flush();
    form.store.setData('user', 'other', 'Mallory', { dataPath: 'name' });
    await form.store.flush();
    form.set('note', 'mine');
    await form.store.flush();
    form.tab.close();
    const [others, own] = records().filter(({ kind }) => kind === 'patch');
    tamper(device.indexedDB, own.payload, (text) => text.replace(own.payload, others.payload));

    const next = await openForm();
    expect([next.value, next.log.codes()]).toEqual([FORM, ['damaged']]);
  });
});

describe('the wait between saves of edits', () => {
  /** A tab that has just saved an edit. `device.settle()` would end its wait, so `pass` does without. */
  async function afterAnEdit() {
    const device = await deviceWith(FORM);
    const { scheduler } = device;
    const form = await device.openForm();
    async function pass(ms) {
      await nextTask();
      const end = (scheduler.maxFrames = scheduler.frame + ms);
      scheduler.flush();
      scheduler.frame = end;
      await nextTask();
    }
    const isSaved = (text) => device.records().some(({ payload }) => payload.includes(text));
    form.set('note', 'first');
    await pass(0);
    return { ...device, form, pass, isSaved };
  }

  it('saves the first edit at once, and those of the next 200 ms together', async () => {
    const { form, pass, isSaved, device } = await afterAnEdit();
    expect(isSaved('first')).toBe(true);
    const items = device.indexedDB.size;
    form.set('name', 'Grace');
    await pass(100);
    form.set('address.city', 'Bergen');
    await pass(99);
    expect([isSaved('Grace'), current(form.store.status$)]).toEqual([false, 'saving']);

    await pass(1);
    expect([isSaved('Grace'), isSaved('Bergen'), current(form.store.status$)]).toEqual([
      true,
      true,
      'saved',
    ]);
    expect(device.indexedDB.size).toBe(items + 1);
  });

  it('is over after a quiet spell', async () => {
    const { form, pass, isSaved } = await afterAnEdit();
    await pass(200);
    form.set('name', 'Grace');
    await pass(0);

    expect(isSaved('Grace')).toBe(true);
  });

  it.each([
    ['flush()', ({ store }) => store.flush()],
    ['exclusive', ({ store }) => store.exclusive('lock', () => undefined)],
    ['hiding the page', ({ tab }) => tab.hide()],
    ['a whole write to another key', ({ store }) => store.setData('user', 'other', 1)],
    ['destroy()', ({ store }) => store.destroy()],
  ])('is ended by %s', async (_, end) => {
    const { form, pass, isSaved } = await afterAnEdit();
    form.set('name', 'Grace');
    await pass(1);
    expect(isSaved('Grace')).toBe(false);
    void end(form);
    await pass(0);

    expect(isSaved('Grace')).toBe(true);
  });

  it('does not happen in a hidden page', async () => {
    const { form, pass, isSaved } = await afterAnEdit();
    form.tab.hide();
    for (const name of ['Grace', 'Edith']) {
      form.set('name', name);
      await pass(0);
      expect(isSaved(name)).toBe(true);
    }
  });

  it('does not happen under a lock', async () => {
    const { form, pass, isSaved } = await afterAnEdit();
    void form.store.exclusive('lock', never);
    await pass(0);
    for (const name of ['Grace', 'Edith']) {
      form.set('name', name);
      await pass(0);
      expect(isSaved(name)).toBe(true);
    }
  });

  it('does not happen while localStorage could not take a spill', async () => {
    const { form, pass, isSaved, inject } = await afterAnEdit();
    inject('localStorage', ['set'], throwing('QuotaExceededError'));
    form.set('name', 'Grace');
    await pass(0);

    expect(isSaved('Grace')).toBe(true);
  });

  it('loses nothing when the page is left', async () => {
    const { form, pass, expectEverywhere } = await afterAnEdit();
    form.set('name', 'Grace');
    await pass(100);
    form.tab.close();

    await expectEverywhere({ ...FORM, note: 'first', name: 'Grace' });
  });
});
