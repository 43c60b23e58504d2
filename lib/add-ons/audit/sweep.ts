import type { AnyContextStore, AnyDataApi } from '../../api';
import { grouped } from '../../model/grouped';
import type { Port, StoredEntry } from '../../store/port';
import { lastActivity, noteActivity } from './activity';
import type { Presence } from './presence';

interface SweepOptions {
  readonly store: AnyContextStore;
  readonly port: Pick<Port, 'everyone' | 'clock'>;
  readonly activity: AnyDataApi;
  readonly presence: Presence;
  /** In milliseconds. */
  readonly limit: number;
  readonly isStopped: () => boolean;
}

/** Erases the users who are overdue. In any doubt it erases nobody, and the next run looks again. */
export async function sweep(options: SweepOptions): Promise<void> {
  const { store, activity, presence, limit, isStopped } = options;
  const { everyone, clock } = options.port;

  /** Asks for the time if need be. Resolves to whether this tab knows all that is saved. */
  async function catchUp(): Promise<boolean> {
    if (!clock.isConfirmed()) await store.getServerTime();
    return everyone.catchUp();
  }

  const noteNow = (user: string): void => noteActivity(activity.forIdentity({ user }), clock.now());

  /** A user whose last activity is unknown counts as active now. */
  function isOverdue(
    user: string,
    entries: readonly StoredEntry[] = everyone.list((address) => address.user === user),
  ): boolean {
    if (isStopped() || entries.length === 0 || user === store.activeUser) return false;
    const now = clock.now();
    if (!clock.isConfirmed()) return false;
    const last = lastActivity(activity.forIdentity({ user }), entries, now);
    if (last === undefined) noteNow(user);
    return last !== undefined && now - last >= limit;
  }

  if (!(await catchUp())) return;
  const byUser = grouped(
    everyone.list(() => true),
    ({ address }) => address.user,
  );
  const overdue = [...byUser].flatMap(([user, entries]) =>
    user !== null && isOverdue(user, entries) ? user : [],
  );
  for (const user of overdue) {
    if (isStopped()) return;
    const wasAbsent = await presence.ifAbsent(user, async () => {
      // The user may have come back meanwhile. Nothing is awaited between the check and the erase.
      if ((await catchUp()) && isOverdue(user)) await store.eraseUser(user);
    });
    if (!wasAbsent && isOverdue(user)) noteNow(user);
  }
}
