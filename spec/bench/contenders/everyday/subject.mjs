import { BehaviorSubject, distinctUntilChanged, map } from 'rxjs';
import { withName } from '../../page/form.mjs';

/** Not a store: the least that an RxJS app does for an edit. Nothing is saved. */
export function openForm(row) {
  const form$ = new BehaviorSubject();
  const name$ = form$.pipe(
    map((form) => form.rows[row].name),
    distinctUntilChanged(),
  );

  return {
    set: (form) => form$.next(form),
    setName: (name) => form$.next(withName(form$.value, row, name)),
    watch: (listener) => form$.subscribe(listener),
    watchName: (listener) => name$.subscribe(listener),
    saved: () => undefined,
  };
}
