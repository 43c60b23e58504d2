import { toStoreError, type Report } from '../../model/errors';
import { hasFields, isArray } from '../../model/kinds';
import { anObject, expecting, named } from '../../model/options/option-reader';
import { copy } from './copy';

/** The state of an owner who has saved nothing. */
export interface Initial {
  /** For the present owner. */
  get(): unknown;
  /** Given the state that the host starts in, returns the one that its changes are measured from. */
  startFrom(state: unknown): unknown;
  /** Moves on to the next owner. */
  renew(): void;
}

export interface InitialOptions {
  /** A form's state is an object. */
  readonly needsFields: boolean;
  readonly onShared: () => void;
  readonly report: Report;
}

/** Each owner gets a copy of a value, or what a function makes for them. */
export function readInitial(
  given: unknown,
  { needsFields, onShared, report }: InitialOptions,
): Initial {
  const aState = needsFields
    ? anObject
    : expecting('an object, an array, a string, a number, a flag or null', isState);
  if (typeof given !== 'function') {
    const original = copy(named('initial', given, aState), onShared);
    return { get: () => copy(original), startFrom: () => copy(original), renew: () => undefined };
  }

  const make = (): unknown => named('initial', (given as () => unknown)(), aState);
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

function isState(value: unknown): boolean {
  const isSimple = value === null || ['string', 'number', 'boolean'].includes(typeof value);
  return isSimple || isArray(value) || hasFields(value);
}

/** A host that starts with an object or an array cannot take anything else. Any other can. */
export function shapeOf(state: unknown): 'object' | 'array' | undefined {
  if (isArray(state)) return 'array';
  return hasFields(state) ? 'object' : undefined;
}
