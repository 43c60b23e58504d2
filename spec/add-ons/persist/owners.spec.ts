import { persist, serialize } from 'rx-context-store';
import { BehaviorSubject, distinctUntilChanged, queueScheduler, skip } from 'rxjs';
import { browserProfile, encrypted, KEY, OTHER, signedInStore, USER } from '../../support/stores';
import { cartIn, initial, inRound, savedCart } from './support';

const cartOf = (store, user, options = {}) =>
  store.forIdentity({ user }).getData('user', 'cart', options);

describe('persist, as the owner changes', () => {
  it("gives the next user's state before the call returns, with nothing of the last", () => {
    const { store, log } = signedInStore();
    store.forIdentity({ user: OTHER }).setData('user', 'cart', { items: ['jam'] });
    const cart = cartIn(store);
    cart.change({ note: 'first', open: true });
    store.activeUser = OTHER;

    expect(cart.restored).toEqual([{ ...initial, items: ['jam'] }]);
    expect(cartOf(store, OTHER)).toEqual({ items: ['jam'] });
    store.activeUser = USER;
    expect(cart.state).toEqual({ ...initial, note: 'first' });
    expect(log.entries).toEqual([]);
  });

  it('saves nothing without a user, and hands none of it to the next', () => {
    const { store, log } = signedInStore({ user: null });
    const cart = cartIn(store);
    cart.change({ note: 'nobody' });
    store.activeUser = USER;

    expect([cart.state, cartOf(store, USER), log.entries]).toEqual([initial, undefined, []]);
  });

  it.each([
    ['device', 'kept', 'kept'],
    ['user', 'kept', ''],
    ['subject', '', ''],
  ])('follows only the ids that the %s boundary needs', (boundary, afterSubject, afterErase) => {
    const { store } = signedInStore();
    const cart = cartIn(store, {}, boundary);
    cart.change({ note: 'kept' });
    store.activeSubject = 'another';
    expect(cart.state.note).toBe(afterSubject);
    void store.eraseUser();
    expect(cart.state.note).toBe(afterErase);
  });

  it('saves a change from before a switch in the same round, and none from after it', () => {
    const { store } = signedInStore();
    const cart = cartIn(store);
    inRound(store, () => {
      cart.change({ note: 'before' });
      store.activeUser = OTHER;
      cart.change({ note: 'after' });
    });

    expect([cart.state, cartOf(store, OTHER)]).toEqual([initial, undefined]);
    expect(cartOf(store, USER).note).toBe('before');
  });

  it("drops a change made under another user, though the round ends with the first's", () => {
    const { store } = signedInStore();
    const cart = cartIn(store);
    inRound(store, () => {
      store.activeUser = OTHER;
      cart.change({ note: 'other' });
      store.activeUser = USER;
      cart.change({ items: ['tea'] });
    });

    expect([cart.state, cartOf(store, USER)]).toEqual([initial, undefined]);
  });

  it('drops a change made under a user who signs in and out within a round', () => {
    const { store } = signedInStore({ user: null });
    const cart = cartIn(store);
    inRound(store, () => {
      store.activeUser = USER;
      cart.change({ note: 'brief' });
      store.activeUser = null;
    });

    expect(cart.state).toEqual(initial);
  });

  it('starts afresh after an erase, though the same user signs in within the round', () => {
    const { store } = signedInStore();
    const cart = cartIn(store);
    cart.change({ note: 'erased', open: true });
    inRound(store, () => {
      void store.eraseUser();
      store.activeUser = USER;
      cart.change({ items: ['tea'] });
    });

    expect([cart.state, cartOf(store, USER)]).toEqual([initial, undefined]);
  });

  it('notices such an erase though the entry is empty before and after it', () => {
    const { store } = signedInStore();
    const cart = cartIn(store);
    cart.change({ open: true });
    inRound(store, () => {
      void store.eraseUser();
      store.activeUser = USER;
    });

    expect(cart.state).toEqual(initial);
  });

  it('starts afresh when another tab erases the user', async () => {
    const profile = browserProfile();
    const [here, there] = [await profile.visit(), await profile.visit()];
    const cart = cartIn(here.store);
    cart.change({ note: 'erased', open: true });
    await there.store.eraseUser();
    await profile.advance(1000);

    expect(cart.state).toEqual(initial);
  });

  it("is not misled by the last user's state arriving after the restore", () => {
    const { store } = signedInStore();
    const state$ = new BehaviorSubject({ note: '' });
    state$.subscribe(({ note }) => note === 'leaving' && (store.activeUser = OTHER));
    const restore = (state) => state$.next(state);
    const initial = { note: '' };
    persist(store, 'user', 'cart', { state$: state$.asObservable(), restore, initial });
    state$.next({ note: 'leaving' });

    expect([state$.value, cartOf(store, OTHER)]).toEqual([{ note: '' }, undefined]);
  });

  it('passes over what a host with a queue emits before it applies the restore', () => {
    const { store } = signedInStore();
    const state$ = new BehaviorSubject({ note: '', n: 0 });
    const dispatch = (reduce) => queueScheduler.schedule(() => state$.next(reduce(state$.value)));
    const restore = (state) => dispatch(() => state);
    persist(store, 'user', 'cart', { state$, restore, initial: state$.value });
    const seen = [];
    store.events$.subscribe((event: any) => seen.push(event.newValue));
    queueScheduler.schedule(() => {
      dispatch((state) => ({ ...state, note: 'first' }));
      store.activeUser = OTHER;
      dispatch((state) => ({ ...state, n: 1 }));
    });

    expect(seen).toEqual([{ note: '', n: 1 }]);
  });

  it('goes on saving for a host that does not emit an equal state', async () => {
    const { store } = signedInStore();
    const subject = new BehaviorSubject({ note: '' });
    const state$ = subject.pipe(distinctUntilChanged((a, b) => a.note === b.note));
    const restore = (state) => subject.next(state);
    persist(store, 'user', 'cart', { state$, restore, initial: subject.value });
    store.activeUser = OTHER;
    subject.next({ note: 'next' });
    await Promise.resolve();

    expect(cartOf(store, OTHER)).toEqual({ note: 'next' });
  });

  it('saves nothing for the next user if the restore throws', async () => {
    const { store, log } = signedInStore();
    const restore = () => {
      throw new Error('broken');
    };
    const cart = cartIn(store, { restore });
    cart.change({ note: 'first' });
    store.activeUser = OTHER;
    await Promise.resolve();
    cart.change({ items: ['tea'] });

    expect([cartOf(store, OTHER), log.codes()]).toEqual([undefined, ['callback-failed']]);
  });
});

describe('persist, as the encryption key changes', () => {
  it('empties the host on a lock, and fills it again with the key', () => {
    const { store, log } = signedInStore();
    const cart = cartIn(store, encrypted);
    cart.change({ note: 'secret', open: true });
    store.revokeEncryptionKey();
    expect(cart.state).toEqual(initial);

    cart.change({ items: ['tea'] });
    store.setEncryptionKey(KEY);
    expect(cartOf(store, USER, encrypted)).toEqual(savedCart({ note: 'secret', items: ['tea'] }));
    expect(log.entries).toEqual([]);
  });

  it('drops the unsaved fields on a lock, though the key comes back within the round', () => {
    const { store } = signedInStore();
    const cart = cartIn(store, encrypted);
    cart.change({ note: 'secret', open: true });
    inRound(store, () => {
      store.revokeEncryptionKey();
      store.setEncryptionKey(KEY);
    });

    expect(cart.state).toEqual({ ...initial, note: 'secret' });
  });

  it('empties the host when a wrong key replaces the right one', () => {
    const { store } = signedInStore();
    const cart = cartIn(store, encrypted);
    cart.change({ note: 'secret', open: true });
    store.setEncryptionKey('wrong');
    expect(cart.state).toEqual(initial);
  });

  it("does not seal the next user's state with the last user's key", () => {
    const { store } = signedInStore();
    const cart = cartIn(store, encrypted);
    store.activeUser = OTHER;
    cart.change({ note: 'next' });
    expect(store.findKeys('user', '', encrypted)).toEqual([]);

    store.setEncryptionKey('their own');
    expect(store.getData('user', 'cart', encrypted).note).toBe('next');
  });

  it('leaves the host alone through a rotation', async () => {
    const { store } = signedInStore();
    const cart = cartIn(store, encrypted);
    cart.change({ note: 'secret', open: true });
    const states = [];
    cart.state$.pipe(skip(1)).subscribe((state) => states.push(state));
    expect(await store.rotateEncryptionKey('next')).toBe(true);
    expect(states).toEqual([]);

    cart.change({ note: 'later' });
    expect(store.getData('user', 'cart', encrypted).note).toBe('later');
  });
});

it.each([
  ['a Map', () => new Map([['todo', []]]), (map) => map.get('todo').push('x')],
  ['a Set', () => new Set([{ n: 0 }]), (set) => set.forEach((one) => one.n++)],
  ['bytes', () => new Uint8Array(1), (bytes) => bytes.fill(7)],
  ['a buffer', () => new ArrayBuffer(1), (buffer) => new Uint8Array(buffer).fill(7)],
])(
  'what one user changes inside %s of the initial state does not reach the next',
  (_, make, change) => {
    const { store } = signedInStore();
    const cart = cartIn(store, { initial: { held: make() }, omit: [] });
    for (const user of [OTHER, 'third']) {
      change(cart.state.held);
      store.activeUser = user;

      expect(serialize(cart.state)).toBe(serialize({ held: make() }));
    }
  },
);
