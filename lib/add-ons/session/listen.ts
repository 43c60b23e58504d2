import { EMPTY, merge, switchMap, throttle } from 'rxjs';
import { changes, readSession, saveKey, saveLock, spareLocks } from './records';
import { pageActivity, ticks } from './streams';
import type { Parts, Tab } from './tab';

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
    merge(changes(records), port.page.wake$, store.clock$, ticks$).subscribe(() => notice('check')),
  );
  running.add(
    store.identity$.subscribe({
      next: () => dispatch('check'),
      complete: () => running.unsubscribe(),
    }),
  );
  running.add(
    port.keys.changes$.subscribe((change) => {
      const saved = readSession(records);
      if (change === 'rotated' && saved?.keyId) {
        const key = { id: port.keys.currentId(), isRotated: true };
        // Should the page die before the re-sealed values are saved, they will need the old key.
        saveKey(records, saved.user, { ...key, oldKeyId: saved.oldKeyId ?? saved.keyId });
        void store.flush().then((isSaved) => {
          if (isSaved && readSession(records)?.keyId === key.id) saveKey(records, saved.user, key);
        });
      }
      notice(change);
    }),
  );
  running.add(
    spareLocks(records).subscribe((time) => {
      const saved = readSession(records);
      if (saved && !saved.reason && time >= saved.since) {
        saveLock(records, saved.user, 'manual');
      }
    }),
  );
  if (rules.idle === Infinity) return;
  running.add(
    (rules.activity$ ?? pageActivity(port.page))
      .pipe(throttle(() => port.page.time.after(Math.min(ACTIVITY_STEP, rules.pace))))
      .subscribe(() => notice('touch')),
  );
}
