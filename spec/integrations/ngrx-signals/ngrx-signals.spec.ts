import { provideStoreForTest, render } from '../angular/support';
import { inject, InjectionToken, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  getState,
  patchState,
  signalStore,
  withFeature,
  withHooks,
  withLinkedState,
  withState,
} from '@ngrx/signals';
import { addEntity, removeEntity, updateEntity, withEntities } from '@ngrx/signals/entities';
import { withContextStore } from 'rx-context-store/ngrx-signals';
import { browserProfile, encrypted, KEY, OTHER, signedInStore, USER } from '../../support/stores';

const create = (...features): any =>
  TestBed.inject((signalStore as any)({ providedIn: 'root' }, ...features));

describe('withContextStore', () => {
  let store, log;
  beforeEach(() => {
    ({ store, log } = signedInStore());
    provideStoreForTest(store);
  });
  afterEach(() => expect(log.entries).toEqual([]));

  it('restores before a later onInit, and saves the picked fields', () => {
    store.setData('user', 'cart', { items: ['tea'], gone: 1 });
    let seen;
    const cart = create(
      withState({ items: [], open: false }),
      withContextStore('user', 'cart', { pick: ['items'] }),
      withHooks({ onInit: (self: any) => void (seen = self.items()) }),
    );
    patchState(cart, { items: ['jam'], open: true });

    expect(seen).toEqual(['tea']);
    expect(store.getData('user', 'cart')).toEqual({ items: ['jam'] });
  });

  it('saves no state that is declared after it, but resets that too for the next user', () => {
    const cart = create(
      withState({ items: [] }),
      withContextStore('user', 'cart'),
      withState({ query: '' }),
    );
    patchState(cart, { items: ['tea'], query: 'first' });
    store.setData('user', 'cart', { items: ['jam'] });
    expect(getState(cart)).toEqual({ items: ['jam'], query: 'first' });

    store.activeUser = OTHER;
    expect(getState(cart)).toEqual({ items: [], query: '' });
    expect(store.hasData('user', 'cart')).toBe(false);
  });

  it.each([[[]], [['post']]])('restores linked state, starting from the options %j', (options) => {
    const saved = { options: ['air', 'post'], picked: 'post', label: 'mine' };
    store.setData('user', 'ship', saved);
    const ship = create(
      withState({ options }),
      withLinkedState((self: any) => ({ picked: () => self.options()[0] })),
      withLinkedState((self: any) => ({
        label: () => (self.picked() === 'air' ? 'by air' : 'mine'),
      })),
      withContextStore('user', 'ship'),
    );
    expect([getState(ship), store.getData('user', 'ship')]).toEqual([saved, saved]);

    const next = { ...saved, options: ['sea', 'post'] };
    store.setData('user', 'ship', next);
    expect([getState(ship), store.getData('user', 'ship')]).toEqual([next, next]);
  });

  it('works with withEntities', () => {
    const todos = create(withEntities(), withContextStore('user', 'todos'));
    for (const id of [1, 2, 3]) patchState(todos, addEntity({ id, done: false }));
    patchState(todos, updateEntity<any>({ id: 3, changes: { done: true } }), removeEntity(1));
    store.activeUser = OTHER;
    expect(todos.entities()).toEqual([]);

    store.activeUser = USER;
    expect(todos.entities()).toEqual([
      { id: 2, done: false },
      { id: 3, done: true },
    ]);
  });

  it("follows an injected key in a component's own store, and ends with the component", () => {
    const id = signal('a');
    const ID = new InjectionToken('id', { factory: () => id });
    const Note = signalStore(
      withState({ text: '' }),
      withContextStore('user', () => `note:${inject(ID)()}`),
    );
    store.setData('user', 'note:b', { text: 'second' });
    const { fixture, component } = render(
      class {
        note = inject(Note);
      },
      { providers: [Note], template: `{{ note.text() }}` },
    );
    patchState(component.note, { text: 'first' });
    id.set('b');
    TestBed.tick();
    expect(fixture.nativeElement.textContent).toBe('second');

    fixture.destroy();
    patchState(component.note, { text: 'late' });
    expect(store.getData('user', 'note:a')).toEqual({ text: 'first' });
    expect(store.getData('user', 'note:b')).toEqual({ text: 'second' });
  });

  it('saves nothing between a change of the key and the reset', () => {
    const key = signal('a');
    const note = create(withState({ text: '' }), withContextStore('user', key));
    key.set('b');
    patchState(note, { text: 'whose?' });
    expect([note.text(), store.findKeys('user')]).toEqual(['', []]);
  });

  it('keeps a field of its own state that the key is made from', () => {
    const note = create(
      withState({ id: 'none', text: '' }),
      withFeature((self: any) => withContextStore('user', () => self.id())),
    );
    patchState(note, { id: 'a' });
    patchState(note, { text: 'first' });
    patchState(note, { id: 'b' });
    expect([getState(note), store.findKeys('user')]).toEqual([{ id: 'b', text: '' }, ['a']]);

    patchState(note, { id: 'a' });
    expect(getState(note)).toEqual({ id: 'a', text: 'first' });
  });

  describe('with a key that is made from its own state', () => {
    const empty = { account: { id: '', iban: '' }, text: '' };
    const account = { id: 'a', iban: 'first' };
    function start(options = {}, prefix = () => 'note') {
      const note = create(
        withState(empty),
        withFeature((self: any) =>
          withContextStore('user', () => `${prefix()}:${self.account().id}`, options),
        ),
      );
      patchState(note, { account });
      patchState(note, { text: 'first' });
      expect(getState(note)).toEqual({ account, text: 'first' });
      return note;
    }

    it('drops that field on a switch, and saves under the initial key at once', () => {
      const other = store.forIdentity({ user: OTHER });
      other.setData('user', 'note:a', { account: { id: 'a', iban: 'next' }, text: 'elsewhere' });
      other.setData('user', 'note:', { ...empty, text: 'next' });
      const note = start();
      store.activeUser = OTHER;
      expect(getState(note)).toEqual({ ...empty, text: 'next' });

      patchState(note, { text: 'more' });
      expect(other.getData('user', 'note:')).toEqual({ ...empty, text: 'more' });
      expect(other.getData('user', 'note:a').text).toBe('elsewhere');
    });

    it('drops it on an erase', async () => {
      const note = start();
      await store.eraseUser(USER);
      expect(getState(note)).toEqual(empty);
    });

    it('drops it on a lock, and lets it be set while locked', () => {
      store.setEncryptionKey(KEY);
      const note = start(encrypted);
      store.revokeEncryptionKey();
      expect(getState(note)).toEqual(empty);

      patchState(note, { account });
      store.setEncryptionKey(KEY);
      expect(getState(note)).toEqual({ account, text: 'first' });
    });

    it('keeps it when the entry is deleted, and when the rest of the key changes', () => {
      const prefix = signal('note');
      const note = start({}, prefix);
      store.deleteData('user', 'note:a');
      prefix.set('memo');
      TestBed.tick();
      expect(getState(note)).toEqual({ account, text: '' });
    });

    it('drops it on a switch that comes before a new key is followed', () => {
      const prefix = signal('note');
      const note = start({}, prefix);
      prefix.set('memo');
      store.activeUser = OTHER;
      TestBed.tick();
      expect(getState(note)).toEqual(empty);
    });

    it.each([
      ['switch', () => (store.activeUser = OTHER)],
      ['lock', () => store.revokeEncryptionKey()],
    ])('drops it when a subscriber changes the key right after a %s', (_, lose) => {
      store.setEncryptionKey(KEY);
      const note = start(encrypted);
      store.observeData('device', 'go').subscribe(() => {
        lose();
        patchState(note, { account: { ...account, id: 'b' } });
      });
      store.setData('device', 'go', true);
      expect(getState(note)).toEqual(empty);
    });
  });
});

it("withContextStore merges a guest's basket into the user's", async () => {
  const profile = browserProfile();
  await profile.seed((store) => store.setData('user', 'basket', { items: ['saved'] }));
  const store = provideStoreForTest((await profile.visit({ user: null })).store);
  const merge = (guest, saved) => ({ items: [...saved.items, ...guest.items] });
  const basket = create(
    withState({ items: [] }),
    withContextStore('user', 'basket', { guest: { merge } }),
  );
  patchState(basket, { items: ['tea'] });
  store.activeUser = USER;
  await profile.advance(1000);
  expect([basket.items(), profile.log.entries]).toEqual([['saved', 'tea'], []]);
});

describe('withContextStore, while the saved value loads', () => {
  it('keeps the saved entities and one that is added', async () => {
    const saved = { ids: ['a'], entityMap: { a: { id: 'a' } } };
    const profile = browserProfile();
    await profile.seed((store) => store.setData('user', 'todos', saved));
    const store = provideStoreForTest(profile.open().store);
    const todos = create(withEntities(), withContextStore('user', 'todos'));
    patchState(todos, addEntity({ id: 'b' }));
    await store.ready();
    const both = { ids: ['a', 'b'], entityMap: { a: { id: 'a' }, b: { id: 'b' } } };
    expect([getState(todos), store.getData('user', 'todos')]).toEqual([both, both]);
    expect(profile.log.codes()).toEqual([]);

    patchState(todos, addEntity({ id: 'b' }));
    expect(todos.entities()).toEqual([{ id: 'a' }, { id: 'b' }]);
  });
});
