import type { AnyContextStore } from '../../index';
import { findUnknown } from '../../model/options/unknown-options';
import { portOf } from '../../store/port';
import type { UseDataOptions } from './types';

const KNOWN = [
  'dataPath',
  'storage',
  'ttl',
  'expiresAt',
  'onInvalid',
  'onValidationError',
  'default',
  'schema',
];

/** The options of `useData` for a call to the store. Unknown ones stay, since it may refuse them. */
export function callOptions(options: UseDataOptions<unknown>): UseDataOptions<unknown> {
  return { ...options, default: undefined, schema: undefined };
}

/** The store warns once for each name too, so a later write adds no second warning. */
export function warnOfUnknown(store: AnyContextStore, options: UseDataOptions<unknown>): void {
  findUnknown(options, KNOWN, (message, _, name) =>
    portOf(store, 'useData').log.warn('invalid-argument', `useData: ${message}`, name),
  );
}
