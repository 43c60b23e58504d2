import { EMPTY, merge, switchMap, throttle } from 'rxjs';
import { pageActivity } from './activity';
import type { Parts } from './parts';
import { ticks } from './streams';
import type { Tab } from './tab';

/** Pointers move many times in this many milliseconds, and once is enough to count. */
const ACTIVITY_STEP = 1000;

/** Subscribes the tab to all that can change its state. */
export function listen(
  { store, port, records, rules }: Parts,
  { running, state$, dispatch, notice }: Tab,
): void {
  const ticks$ = state$.pipe(
    switchMap(({ status, endsAt }) =>
      endsAt === null ? EMPTY : ticks(port, endsAt - (status === 'active' ? rules.warn : 0)),
    ),
  );
  running.add(
    merge(records.changes$, port.page.wake$, store.clock$, ticks$).subscribe(() => notice('check')),
  );
  running.add(
    store.identity$.subscribe({
      next: () => dispatch('check'),
      complete: () => running.unsubscribe(),
    }),
  );
  running.add(
    port.keys.changes$.subscribe((change) => {
      const saved = records.session();
      if (change === 'rotated' && saved?.keyId) {
        const key = { id: port.keys.currentId(), isRotated: true };
        // Should the page die before the re-sealed values are saved, they will need the old key.
        records.saveKey(saved.user, { ...key, oldKeyId: saved.oldKeyId ?? saved.keyId });
        void store.flush().then((isSaved) => {
          if (isSaved && records.session()?.keyId === key.id) records.saveKey(saved.user, key);
        });
      }
      notice(change);
    }),
  );
  // IndexedDB may hold an end that localStorage has lost.
  running.add(port.disks.ready$.subscribe(() => port.deliver(() => notice('check'))));
  if (rules.idle === Infinity) return;
  running.add(
    (rules.activity$ ?? pageActivity(port.page))
      .pipe(throttle(() => port.page.time.after(Math.min(ACTIVITY_STEP, rules.pace))))
      .subscribe(() => notice('activity')),
  );
}
