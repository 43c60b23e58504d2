import { inContext, provideStoreForTest } from './support';
import { resource, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { browserProfile, encrypted, KEY, OTHER, signedInStore, USER } from '../../support/stores';
import { inRound } from '../../add-ons/persist/support';
import { empty, FORMS } from './both-forms';

const article = (title = 'Title') => ({
  title,
  body: 'Body',
  address: { city: 'Oslo', zip: '0150' },
  lines: [{ id: 'a', text: 'tea' }],
});

describe.each(Object.keys(FORMS))('%s', (kind) => {
  let store, log, advance;
  const start = (options = {}, key: any = 'k') => inContext(() => FORMS[kind](key, options));
  const saved = (key = 'k', options = {}) => store.getData('user', key, options);
  const set = (source, value) => (source.set(value), TestBed.tick());
  beforeEach(() => ({ store, log, advance } = signedInStore()));
  afterEach(() => expect(log.entries).toEqual([]));

  describe('before its draft is readable', () => {
    it('lets typing replace no saved field, and keeps it in the others', async () => {
      const profile = browserProfile();
      const draft = { ...empty, body: 'an hour of work', address: { city: 'Oslo', zip: '' } };
      await profile.seed((store) => store.setData('user', 'k', draft, encrypted));
      store = provideStoreForTest((await profile.visit({ key: null })).store);
      const form = start(encrypted);
      for (const path of ['body', 'title', 'address.city', 'address.zip']) form.type(path, 'x');
      expect(form.draft.status()).toBe('waiting');
      store.setEncryptionKey(KEY);

      const both = { ...draft, title: 'x', address: { city: 'Oslo', zip: 'x' } };
      expect([form.value(), saved('k', encrypted)]).toEqual([both, both]);
    });
  });

  describe('without a record', () => {
    beforeEach(() => provideStoreForTest(store));

    it('tells its status, and when the draft last changed', async () => {
      const form = start();
      const state = () => [form.draft.status(), form.draft.savedAt()];
      const now = () => Date.parse(store.getDataMetadata('user', 'k').updatedAt);
      expect(state()).toEqual(['empty', null]);
      form.type('title', 'a');
      const first = now();
      expect(state()).toEqual(['active', first]);
      await advance(5000);
      form.type('title', 'ab');
      expect(state()).toEqual(['active', first + 5000]);

      store.activeUser = null;
      expect(state()).toEqual(['waiting', null]);
      store.activeUser = USER;
      form.draft.clear();
      expect(state()).toEqual(['empty', null]);
    });

    it('makes restored fields dirty and none touched, and the next user a pristine form', () => {
      store.setData('user', 'k', { ...empty, body: 'saved', lines: [{ id: 'a', text: '' }] });
      const form = start();
      const dirty = () => ['title', 'body', 'address', 'lines'].filter(form.isDirty);
      expect([dirty(), form.isTouched()]).toEqual([['body', 'lines'], false]);

      form.type('title', 'a');
      form.touch('title');
      store.activeUser = OTHER;
      expect([dirty(), form.isTouched()]).toEqual([[], false]);
    });

    it.each(['base', 'ask'])('names a malformed %s', (name) => {
      expect(() => start({ [name]: 'yes' })).toThrow(`"${name}"`);
    });
  });

  describe('on a base', () => {
    beforeEach(() => provideStoreForTest(store));

    it('makes no draft of the record, saves only changes, and deletes them once undone', () => {
      const base = signal<any>(undefined);
      const form = start({ base });
      expect([form.draft.status(), form.value()]).toEqual(['waiting', empty]);
      set(base, article());
      expect([form.draft.status(), form.value(), saved()]).toEqual(['empty', article(), undefined]);
      expect(['title', 'lines'].filter(form.isDirty)).toEqual([]);

      form.type('address.city', 'Bonn');
      expect([form.draft.status(), saved()]).toEqual(['active', { address: { city: 'Bonn' } }]);
      form.type('address.city', 'Oslo');
      expect([form.draft.status(), saved()]).toEqual(['empty', undefined]);
      expect(base()).toStrictEqual(article());
    });

    it('lays the draft over a record that comes late, and over a newer one', () => {
      store.setData('user', 'k', { body: 'mine' });
      const base = signal<any>(undefined);
      const form = start({ base, omit: ['address.zip'] });
      set(base, article());
      form.type('address.zip', 'secret');
      const { updatedAt } = store.getDataMetadata('user', 'k');
      set(base, { ...article('Newer'), body: 'theirs', lines: [] });

      const address = { city: 'Oslo', zip: 'secret' };
      expect(form.value()).toEqual({ title: 'Newer', body: 'mine', address, lines: [] });
      expect(['title', 'body', 'lines'].filter(form.isDirty)).toEqual(['body']);
      expect(store.getDataMetadata('user', 'k')).toMatchObject({
        data: { body: 'mine' },
        updatedAt,
      });
    });

    it("takes a newer record's rows into a list that the user has changed", () => {
      const base = signal<any>(article());
      const form = start({ base });
      form.type('lines.0.text', 'mine');
      const added = { id: 'b', text: 'jam' };
      set(base, { ...article(), lines: [added, ...article().lines] });

      const lines = [added, { id: 'a', text: 'mine' }];
      expect([form.value().lines, saved()]).toEqual([lines, { lines }]);
    });

    it('keeps what was typed before the record came, unless the draft has that field', () => {
      store.setData('user', 'k', { body: 'mine' });
      const base = signal<any>(undefined);
      const form = start({ base });
      for (const path of ['title', 'body']) form.type(path, 'x');
      expect(saved()).toEqual({ body: 'mine' });
      set(base, article());

      expect(saved()).toEqual({ title: 'x', body: 'mine' });
      expect(form.value()).toEqual({ ...article('x'), body: 'mine' });
    });

    it('opens a whole draft, and returns to the record on clear()', () => {
      const whole = { ...article('Mine'), lines: [] };
      store.setData('user', 'k', whole);
      const form = start({ base: () => article() });
      expect(form.value()).toEqual(whole);
      form.type('body', 'more');
      expect(saved()).toEqual({ title: 'Mine', body: 'more', lines: [] });

      form.draft.clear();
      expect([form.value(), saved(), form.isDirty('title')]).toEqual([article(), undefined, false]);
    });

    it('goes on saving while the record loads again', () => {
      const base = signal<any>(article());
      const form = start({ base });
      set(base, undefined);
      form.type('body', 'mine');
      expect([form.value().title, saved()]).toEqual(['Title', { body: 'mine' }]);
    });

    it("does not show the last key's record, and takes one that changes with the key", () => {
      const [key, base] = [signal('a'), signal(article('A'))];
      const form = start({ base }, key);
      form.type('body', 'in a');
      set(key, 'b');
      expect([form.draft.status(), form.value()]).toEqual(['waiting', empty]);
      set(base, article('B'));
      expect(form.value()).toEqual(article('B'));

      base.set(article('A'));
      set(key, 'a');
      expect(form.value()).toEqual({ ...article('A'), body: 'in a' });
      expect(store.findKeys('user')).toEqual(['a']);
    });

    it.each([
      ['a switch', () => (store.activeUser = OTHER)],
      ['an erase', () => (void store.eraseUser(), (store.activeUser = USER))],
    ])('takes no record after %s until base has been undefined', (_, leave) => {
      const base = signal<any>(article('First'));
      const form = start({ base });
      leave();
      set(base, article('Late answer for the first'));
      expect([form.draft.status(), form.value()]).toEqual(['waiting', empty]);

      set(base, undefined);
      set(base, article('Next'));
      expect([form.value(), saved()]).toEqual([article('Next'), undefined]);
    });

    it('drops the record of a user who comes and goes within one round', () => {
      store.activeUser = null;
      const base = signal<any>(undefined);
      const form = start({ base });
      inRound(store, () => {
        store.activeUser = USER;
        set(base, article());
        store.activeUser = null;
      });
      expect(form.value()).toEqual(empty);
    });

    it('takes a record that came before the first user did', () => {
      store.activeUser = null;
      const form = start({ base: signal(article()) });
      expect(form.value()).toEqual(empty);
      store.activeUser = USER;
      expect(form.value()).toEqual(article());
    });

    it('hides the record on a lock, and shows it again with the key', () => {
      const form = start({ base: signal(article()), ask: true, ...encrypted });
      form.type('body', 'mine');
      store.revokeEncryptionKey();
      expect(form.value()).toEqual(empty);
      store.setEncryptionKey(KEY);
      expect([form.draft.status(), form.value().body]).toEqual(['active', 'mine']);
    });

    it('follows a resource whose request names the user, and waits while it has failed', async () => {
      const user = signal(USER);
      store.identity$.subscribe((identity) => user.set(identity.user));
      const loader = async ({ params }) => {
        if (params === 'third') throw new Error('Forbidden');
        return article(params);
      };
      const record = inContext(() => resource({ params: user, loader }));
      const form = start({ base: record.value });
      const seen = [];
      for (const next of [USER, OTHER, 'third']) {
        store.activeUser = next;
        seen.push(form.value().title);
        do await Promise.resolve(TestBed.tick());
        while (record.isLoading());
        TestBed.tick();
        seen.push(form.value().title);
      }
      expect(seen).toEqual(['', USER, '', OTHER, '', '']);
    });
  });

  describe.each([
    ['a new record', undefined, empty],
    ['a base', () => article(), article()],
  ])('that asks, on %s', (_, base, origin) => {
    const draft = { title: 'Saved', body: 'Saved' };
    let form;
    beforeEach(() => {
      provideStoreForTest(store).setData('user', 'k', draft);
      form = start({ base, ask: true });
    });

    it('offers the draft, saves nothing over it, and restores it under what was typed', () => {
      expect([form.draft.status(), form.value()]).toEqual(['offered', origin]);
      expect(form.draft.savedAt()).toBe(Date.parse(store.getDataMetadata('user', 'k').updatedAt));
      form.type('title', 'Typed');
      store.setData('user', 'k', 'From a tab', { dataPath: 'body' });
      expect(saved()).toEqual({ ...draft, body: 'From a tab' });
      expect(form.value()).toEqual({ ...origin, title: 'Typed' });

      form.draft.restore();
      const both = { title: 'Typed', body: 'From a tab' };
      expect([form.draft.status(), form.value()]).toEqual(['active', { ...origin, ...both }]);
      expect([saved(), form.isDirty('body')]).toEqual([expect.objectContaining(both), true]);
    });

    it('discards it on clear(), and does not ask about what is typed next', () => {
      form.draft.clear();
      expect([form.draft.status(), saved()]).toEqual(['empty', undefined]);
      form.type('title', 'Typed');
      expect([form.draft.status(), saved().title]).toEqual(['active', 'Typed']);
    });

    it('saves what was typed once another tab has discarded it', () => {
      form.type('title', 'Typed');
      store.deleteData('user', 'k');
      expect([form.draft.status(), saved().title]).toEqual(['active', 'Typed']);
    });
  });

  it.each([
    ['a new record', undefined, empty],
    ['a base', () => article(), article()],
  ])("merges a guest's draft of %s into the user's", async (_, base, origin) => {
    const profile = browserProfile();
    await profile.seed((own) => own.setData('user', 'k', { body: 'Saved' }));
    store = provideStoreForTest((await profile.visit({ user: null })).store);
    const merge = (guest, own) => ({ ...own, title: guest.title });
    const form = start({ base, guest: { merge } });
    form.type('title', 'Guest');
    expect([form.draft.status(), form.draft.savedAt()]).toEqual(['active', expect.any(Number)]);
    store.activeUser = USER;
    await profile.advance(1000);
    const both = { title: 'Guest', body: 'Saved' };
    expect([form.value(), saved()]).toEqual([{ ...origin, ...both }, base ? both : form.value()]);

    store.activeUser = null;
    expect([form.value(), profile.log.entries]).toEqual([empty, []]);
  });

  it("does not take a restore() for the last key's offer as one for the next", () => {
    provideStoreForTest(store);
    for (const key of ['a', 'b']) store.setData('user', key, { title: key });
    const key = signal('a');
    const form = start({ ask: true }, key);
    expect(form.draft.status()).toBe('offered');
    key.set('b');
    form.draft.restore();
    expect([form.draft.status(), form.value()]).toEqual(['offered', empty]);
  });
});
