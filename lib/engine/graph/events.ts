import { Subject, type Observable } from 'rxjs';
import type { StoreError } from '../../model/errors';
import type { StoreEvent } from '../../model/types';
import type { Rounds } from './rounds';

/** The store's events. Each is delivered after the round in which it happened. */
export class Events {
  readonly all$ = new Subject<StoreEvent>();
  readonly #defer: Rounds['defer'];

  constructor(defer: Rounds['defer'], errors$: Observable<StoreError>) {
    this.#defer = defer;
    // A listener whose own call is refused must not be told so without end.
    let isTellingError = false;
    errors$.subscribe((error) => {
      if (isTellingError) return;
      defer(() => {
        isTellingError = true;
        this.all$.next({ type: 'error', error });
        isTellingError = false;
      });
    });
  }

  readonly emit = (event: StoreEvent): void => this.#defer(() => this.all$.next(event));
}
