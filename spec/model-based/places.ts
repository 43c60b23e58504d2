// Where a value lives, and the store's calls that read and write it there.
import { collection } from 'rx-context-store';
import type { Area, Edit } from './history';
import { pathOf, type Operation } from './parts';
import { describe, fieldOf, isVersioned, wholeData, type Change } from './values';

export interface Place extends Area {
  readonly id: string;
  readonly key: string;
  readonly user: string | null;
  /** Each release of the app has a namespace of its own. Elsewhere this is 0. */
  readonly namespaceVersion: number;
}

export const isShared = ({ storage }: Area) => storage !== 'memory' && storage !== 'sessionStorage';
export const isIndexedDB = ({ storage }: Area) => storage.startsWith('secure');
export const isImport = ({ space }: Area, edit: Edit) =>
  'imported' in edit && space !== 'collection';

/** A store or a view of it, with its namespace. */
export interface Api {
  readonly root: any;
  readonly namespace: any;
  /** The collections that it is read through, by boundary and storage. */
  readonly collections: Record<string, any>;
}

const itemsAt = ({ root }: Api, { boundary, storage }: Area, ttl?: number) =>
  collection<any>(root, boundary, 'items', { storage, ttl });

export const usedBytes = ({ root }: Api, { storage }: Area): number =>
  root.getUsage({ storage }).usedBytes;

export function read(api: Api, place: Place): string {
  const { boundary, key, storage, space } = place;
  if (space === 'collection') {
    const items = (api.collections[`${boundary}/${storage}`] ??= itemsAt(api, place));
    const { id, ...data } = items.get(key) ?? {};
    return id === key ? describe(data, null) : 'absent';
  }
  const { state } = api[space].getEntryInfo(boundary, key, { storage });
  if (state !== 'present') return state === 'expired' ? 'absent' : state;
  const { data, expiry } = api[space].getDataMetadata(boundary, key, { storage }) ?? {};
  if (!data) return 'present without data';
  return describe(data, expiry === null ? null : Date.parse(expiry));
}

export function write(api: Api, place: Place, change: Change, release: number): boolean {
  const { boundary, key, storage, space } = place;
  const { edit, mark, expiry } = change;
  const ttl = 'ttl' in edit ? edit.ttl : undefined;
  const field = { [fieldOf(edit)]: mark };
  if (space === 'collection') {
    const items = itemsAt(api, place, ttl);
    if (edit.do === 'set') return items.add({ ...wholeData(change), id: key }) === key;
    return edit.do === 'delete' ? items.remove(key) : items.update(key, field);
  }
  if (isImport(place, edit)) return importRow(api, place, change, release, true);
  const store = api[space];
  switch (edit.do) {
    case 'set':
      return store.setData(boundary, key, wholeData(change), { storage, ttl });
    case 'setPath':
      return store.setData(boundary, key, mark, { storage, ttl, dataPath: edit.field });
    case 'merge':
      return store.mergeData(boundary, key, field, { storage, ttl });
    case 'update': {
      const update = (current?: object) => ({ ...current, ...field });
      return store.updateData(boundary, key, update, { storage, expiresAt: expiry });
    }
    case 'parts':
      return writeParts(store, place, change.operations ?? [], edit);
    case 'deletePath':
      return store.deleteData(boundary, key, { storage, dataPath: 'x' });
    case 'delete':
      return store.deleteData(boundary, key, { storage });
  }
}

function writeParts(
  store: any,
  { boundary, key, storage }: Place,
  operations: Operation[],
  { ttl, via }: Extract<Edit, { do: 'parts' }>,
): boolean {
  const rows = operations.map((one) => ({ storage, ttl, dataPath: pathOf(one), value: one.value }));
  if (rows.length > 1) return store.batchSet(rows.map((row) => ({ boundary, key, ...row })));
  const [{ value, ...options }] = rows;
  const { dataPath } = options;
  if (value === undefined) return store.deleteData(boundary, key, { storage, dataPath });
  if (via === 'update') return store.updateData(boundary, key, () => value, options);
  if (via === 'merge' && operations[0].on === 'address') {
    return store.mergeData(boundary, key, { address: { [dataPath[1]]: value } }, { storage, ttl });
  }
  if (via === 'merge' && operations[0].on === 'note') {
    const atRow = { ...options, dataPath: dataPath.slice(0, -1) };
    return store.mergeData(boundary, key, { note: value }, atRow);
  }
  return store.setData(boundary, key, value, options);
}

/** Imports one envelope, with the fields that an export has. Tells whether it was taken. */
export function importRow(
  api: Api,
  place: Place,
  change: Change,
  release: number,
  overwrite: boolean,
) {
  const { boundary, key, storage, space } = place;
  const version = isVersioned(place) ? release : undefined;
  const row = { data: wholeData(change), expiry: change.expiry, version };
  const { imported } = api[space].importData(boundary, { [key]: row }, { storage, overwrite });
  return imported.includes(key) as boolean;
}

export function writeBatch(api: Api, { boundary, storage, space }: Area, changes: Change[]) {
  const rows = changes.map((change) => {
    const { edit, mark } = change;
    const row = { boundary, storage, key: edit.key };
    if (edit.do === 'set') return { ...row, ttl: edit.ttl, value: wholeData(change) };
    if (edit.do === 'setPath') return { ...row, ttl: edit.ttl, value: mark, dataPath: edit.field };
    return { ...row, value: undefined };
  });
  return api[space].batchSet(rows) as boolean;
}

export function clear(api: Api, area: Area, partialKey: string): boolean {
  const { boundary, storage, space } = area;
  if (space === 'collection') return itemsAt(api, area).clear();
  return api[space].clearData(boundary, { storage, partialKey });
}
