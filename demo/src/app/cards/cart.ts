import { patchState, signalStore, withComputed, withMethods, withState } from '@ngrx/signals';
import { withContextStore } from 'rx-context-store/ngrx-signals';

type Counts = Record<string, number>;

export const linesOf = (counts: Counts) =>
  Object.entries(counts)
    .filter(([, quantity]) => quantity > 0)
    .map(([item, quantity]) => ({ item, quantity }));

export const Cart = signalStore(
  { providedIn: 'root' },
  // #region cart
  withState({ counts: {} as Counts }),
  withContextStore('user', 'cart'),
  withMethods((cart) => ({
    set(item: string, count: number) {
      patchState(cart, ({ counts }) => ({
        counts: { ...counts, [item]: count },
      }));
    },
  })),
  // #endregion
  withComputed(({ counts }) => ({
    isEmpty: () => linesOf(counts()).length === 0,
  })),
);
