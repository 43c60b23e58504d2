import {
  buffer,
  catchError,
  concatMap,
  defer,
  map,
  of,
  pipe,
  type Observable,
  type ObservableInput,
  type OperatorFunction,
} from 'rxjs';

export type Loaded<Asker, Found> = { readonly askers: Asker[] } & (
  { readonly found: Found } | { readonly error: unknown }
);

/** Answers all who asked before `start$` emits with one read. A failed read is a result too. */
export function load<Asker, Found>(
  start$: Observable<unknown>,
  read: () => ObservableInput<Found>,
): OperatorFunction<Asker, Loaded<Asker, Found>> {
  return pipe(
    buffer(start$),
    concatMap((askers) =>
      defer(read).pipe(
        map((found) => ({ askers, found })),
        catchError((error: unknown) => of({ askers, error })),
      ),
    ),
  );
}
