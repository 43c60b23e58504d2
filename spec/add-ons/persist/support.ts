import { persist } from 'rx-context-store';
import { BehaviorSubject } from 'rxjs';

export const initial = { items: [], note: '', address: { city: '', zip: '' }, open: false };

/** A `BehaviorSubject` that is saved under the user's key `cart`, all but `open`. */
export function cartIn(store, options = {}, boundary: any = 'user') {
  const settings = { initial, omit: ['open'], ...options };
  const state$ = new BehaviorSubject<any>(settings.initial);
  const restored = [];
  const restore = (state) => {
    restored.push(state);
    state$.next(state);
  };
  return {
    state$,
    restored,
    subscription: persist(store, boundary, 'cart', { state$, restore, ...settings }),
    get state() {
      return state$.value;
    },
    change: (fields) => state$.next({ ...state$.value, ...fields }),
  };
}

/** What the key holds once the cart has these fields. */
export const savedCart = (fields) => ({ items: [], note: '', address: initial.address, ...fields });

/** A list that grows with each write to the key. */
export function writesTo(store, key = 'cart', options = {}) {
  const writes = [];
  store.observeData('user', key, options).subscribe((value) => writes.push(value));
  return writes;
}

/** Runs `work` inside a subscriber, where the store's news waits for the end of the round. */
export function inRound(store, work) {
  store.select('device', 'round').subscribe(work).unsubscribe();
}
