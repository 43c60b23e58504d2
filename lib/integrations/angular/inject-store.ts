import { inject } from '@angular/core';
import { type AnyContextStore, ContextStore } from '../../index';

/** The provided store, or an error that tells `caller`'s user how to provide one. */
export function injectStore(caller: string): AnyContextStore {
  const store: AnyContextStore | null = inject(ContextStore, { optional: true });
  if (store) return store;
  throw new Error(
    `${caller}() found no store. Add provideContextStore() to the providers. In a test, add ` +
      '{ provide: ContextStore, useValue: createTestStore({ entries }) }.',
  );
}
