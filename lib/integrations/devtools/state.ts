import {
  type AnyContextStore,
  Boundary,
  type Identity,
  Storage,
  type StoreEvent,
} from '../../index';
import { toTaggedText } from '../../model/values/serialize';

type Change = Extract<StoreEvent, { type: 'change' }>;
type Values = Readonly<Record<string, unknown>>;

/** What the extension shows. Key spaces are named `boundary/storage`, then any `/namespace`. */
export interface State {
  readonly identity: Identity;
  readonly data: Readonly<Record<string, Values>>;
}

const MASK = '[encrypted]';

/** The extension takes JSON, so dates, maps and bigints go in the store's tagged form. */
export function show(value: unknown, storage: Storage): unknown {
  if (value === undefined) return undefined;
  if (storage === Storage.secureStorageEncrypted) return MASK;
  try {
    return (JSON.parse(toTaggedText(value)) as { value: unknown }).value;
  } catch {
    return '[not serializable]';
  }
}

export function spaceOf({
  boundary,
  storage,
  namespace,
}: Pick<Change, 'boundary' | 'storage' | 'namespace'>): string {
  return `${boundary}/${storage}${namespace === undefined ? '' : `/${namespace}`}`;
}

export function emptyState({ activeUser, activeSubject }: AnyContextStore): State {
  return { identity: { user: activeUser, subject: activeSubject }, data: {} };
}

/** Asks only for what can be read, so that looking logs no warning. */
export function readState(store: AnyContextStore): State {
  const { identity } = emptyState(store);
  const boundaries: Boundary[] = [Boundary.device];
  if (identity.user !== null) boundaries.push(Boundary.user);
  if (identity.user !== null && identity.subject !== null) boundaries.push(Boundary.subject);

  const data: Record<string, Values> = {};
  for (const boundary of boundaries) {
    for (const storage of Object.values(Storage)) {
      const rows = readRows(store, boundary, storage);
      if (rows.length > 0) data[spaceOf({ boundary, storage })] = Object.fromEntries(rows);
    }
  }
  return { identity, data };
}

function readRows(
  store: AnyContextStore,
  boundary: Boundary,
  storage: Storage,
): [string, unknown][] {
  if (storage === Storage.secureStorageEncrypted) {
    const keys = store.isEncryptionKeySet ? store.findKeys(boundary, '', { storage }) : [];
    return keys.map((key) => [key, MASK]);
  }
  const envelopes = Object.entries(store.exportData(boundary, { storage }));
  return envelopes.map(([key, { data }]) => [key, show(data, storage)]);
}

export function withChange(state: State, change: Change): State {
  const space = spaceOf(change);
  const values = new Map(Object.entries(state.data[space] ?? {}));
  if (change.cause === 'set') values.set(change.key, show(change.newValue, change.storage));
  else values.delete(change.key);
  return { ...state, data: { ...state.data, [space]: Object.fromEntries(values) } };
}
