// When a user was last active is an entry of that user's, so an erase takes it along.
import type { AnyDataApi } from '../../api';
import type { Storage } from '../../model/places';
import { portOf, type StoredEntry } from '../../store/port';

const NAMESPACE = 'rxcs:activity';
const KEY = 'at';

/** Other tabs can read localStorage at once, and IndexedDB is there for workers too. */
const STORAGES: readonly Storage[] = ['localStorage', 'secureStorage'];

/** The namespace of the notes. */
export const openActivity = (store: AnyDataApi): AnyDataApi =>
  store.namespace(NAMESPACE, { defaultTtl: null });

/** `time` is `null` while no server has confirmed one. An erased user gets no note. */
export function noteActivity(activity: AnyDataApi, time: number | null, storages = STORAGES): void {
  if (portOf(activity, 'eraseInactiveUsers').isErased()) return;
  for (const storage of storages) activity.setData('user', KEY, time, { storage });
}

/**
 * When the user was last active or written to, given all their `entries`. It is `undefined` if that
 * is unknown: there is no note with a confirmed time, or a write since has a time that cannot be.
 */
export function lastActivity(
  activity: AnyDataApi,
  entries: readonly StoredEntry[],
  now: number,
): number | undefined {
  const isNote = ({ address }: StoredEntry): boolean => address.space[0]?.[0] === NAMESPACE;
  const [note] = entries.filter(isNote).sort((a, b) => (a.stamp < b.stamp ? 1 : -1));
  const noted: unknown = note && activity.getData('user', KEY, { storage: note.address.storage });
  if (!note || typeof noted !== 'number' || noted > now) return undefined;

  let last = noted;
  for (const { stamp, updatedAt } of entries.filter((entry) => !isNote(entry))) {
    // Stamps give the order of writes whatever the clocks said.
    if (noted <= updatedAt && updatedAt <= now) last = Math.max(last, updatedAt);
    else if (stamp > note.stamp) return undefined;
  }
  return last;
}
