import { toStoreError, type Report } from '../../model/errors';
import type { Fields } from '../../model/kinds';
import { anObject, named } from '../../model/options/option-reader';
import { copy } from './copy';

/** The state of an owner who has saved nothing. */
export interface Initial {
  /** For the present owner. */
  get(): Fields;
  /** Given the state that the host starts in, returns the one that its changes are measured from. */
  startFrom(state: Fields): Fields;
  /** Moves on to the next owner. */
  renew(): void;
}

/** Each owner gets a copy of an object, or what a function makes for them. */
export function readInitial(given: unknown, onShared: () => void, report: Report): Initial {
  if (typeof given !== 'function') {
    const original = copy(named('initial', given, anObject), onShared);
    return { get: () => copy(original), startFrom: () => copy(original), renew: () => undefined };
  }

  const make = (): Fields => named('initial', (given as () => unknown)(), anObject);
  let current = make();
  const spare = copy(current);
  return {
    get: () => current,
    // Two results may differ, as in an id. That must not pass for a change, and replace saved data.
    startFrom(state) {
      current = state;
      return state;
    },
    renew() {
      try {
        current = make();
      } catch (error) {
        // The last owner's state must go all the same.
        current = copy(spare);
        report(toStoreError(error));
      }
    },
  };
}
