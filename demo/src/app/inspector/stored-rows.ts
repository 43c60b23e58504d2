// Turns the browser's items into one row for each value, by the rules of docs/format.md.
import type { RawRecord } from './raw-storage';

type Scope = [
  storage: string,
  boundary: string,
  user: string | null,
  subject: string | null,
  space: [name: string, version: unknown][],
];

export interface StoredRow {
  id: string;
  owner: string;
  key: string;
  expiry: number | null;
  value: string;
  isSealed: boolean;
  /** Whether the library keeps it, in a namespace, and not the app. */
  isInternal: boolean;
}

interface Line {
  scope: Scope;
  stamp: string;
  kind: string;
  key: string;
  expiry: number | null;
  payload: string;
}

const PREFIX = 'rxcs:';
const WITH_RECORDS = ['commit', 'spill', 'entry', 'clear'];
const WITH_VALUES = ['value', 'draft', 'patch'];

export function toRows(items: RawRecord[], store: string): StoredRow[] {
  const lines = items.flatMap((item) => linesOf(item, store));
  // Of a key's records, the one with the highest stamp counts.
  lines.sort((a, b) => (a.stamp < b.stamp ? -1 : 1));
  const rows = new Map<string, StoredRow>();
  for (const line of lines) {
    const id = JSON.stringify(line.scope) + line.key;
    if (WITH_VALUES.includes(line.kind)) rows.set(id, toRow(id, line));
    else if (line.kind !== 'clear') rows.delete(id);
    else for (const other of rows.keys()) if (other.startsWith(id)) rows.delete(other);
  }
  return [...rows.values()].sort(
    (a, b) => a.owner.localeCompare(b.owner) || a.key.localeCompare(b.key),
  );
}

function linesOf({ key: name, text }: RawRecord, store: string): Line[] {
  if (!name.startsWith(`${PREFIX}[${JSON.stringify(store)},`)) return [];
  const [, type, scope] = JSON.parse(name.slice(PREFIX.length));
  if (!WITH_RECORDS.includes(type)) return [];
  // The first line is a header, and the last one is empty.
  return text
    .split('\n')
    .slice(1, -1)
    .map((line) => {
      const [stamp = '', kind = '', key = '', meta = '', payload = ''] = line.split('\t');
      return { scope, stamp, kind, key: JSON.parse(key), expiry: JSON.parse(meta)[2], payload };
    });
}

function toRow(id: string, { scope, kind, key, expiry, payload }: Line): StoredRow {
  const [, , user, subject, space] = scope;
  const isSealed = payload.startsWith('~sealed:');
  const text = kind === 'patch' && !isSealed ? describeEdit(payload) : payload;
  return {
    id,
    owner: [user ?? 'device', subject].filter(Boolean).join('\n'),
    key: [...space.map(([name]) => name), key].join('/'),
    expiry,
    value: isSealed ? `${payload.split(':')[2]?.slice(0, 10)}…` : text,
    isSealed,
    isInternal: space.length > 0,
  };
}

/** Until a key is folded, its newest record holds only the last change. */
function describeEdit(payload: string): string {
  const [operation, path, value] = JSON.parse(payload);
  return `last edit: ${operation} ${[path].flat().join('.')} ${operation === 'delete' ? '' : JSON.stringify(value)}`;
}
