// IndexedDB cannot be written before the app starts, so its values go in as spills: the items in
// localStorage that a departing page leaves, and that the next one saves. See docs/format.md.
import type { Untyped } from '../api/entries';
import { randomId } from '../model/bytes';
import { fail } from '../model/errors';
import type { Address } from '../model/format/address';
import { decodeRecords, encodeCommit } from '../model/format/commit-text';
import { newEstimates, UNCHECKED } from '../model/format/estimate';
import type { StoredRecord } from '../model/format/record';
import { Stamps } from '../model/format/stamp';
import { grouped } from '../model/grouped';
import { quote } from '../model/kinds';
import { STORAGES } from '../model/places';
import { ItemNames, webStorageBackend } from '../store/for-testing';
import { portOf } from '../store/port';
import { fakeWebStorage } from './fake-disks';
import { Page } from './page';
import { createTestStore, type TestStoreOptions } from './test-store';

export interface SeedItem {
  readonly area: 'localStorage' | 'sessionStorage';
  readonly name: string;
  readonly text: string;
}

interface Saved {
  readonly address: Address;
  readonly record: StoredRecord;
}

/** The Web Storage items that hold `initial`, as if written at time 0. */
export function seedItems(options: TestStoreOptions<Untyped, Untyped>): SeedItem[] {
  const { names, saved } = saveInitial(options);
  const stamps = new Stamps(() => 0);
  const commitOf = (some: readonly Saved[]): string =>
    encodeCommit(
      some.map(({ record }) => atTimeZero(record, stamps)),
      0,
    );

  return [...grouped(saved, ({ address }) => address.id).values()].flatMap((scope): SeedItem[] => {
    const [{ address, record }] = scope;
    const area = address.storage;
    if (area === 'memory') {
      fail('invalid-argument', `${quote(record.key)} is kept in memory, which cannot be seeded.`);
    }
    if (area === 'localStorage' || area === 'sessionStorage') {
      return scope.map((one) => {
        return {
          area,
          name: names.inScope('entry', address, one.record.key),
          text: commitOf([one]),
        };
      });
    }
    const name = names.inScope('spill', address, 0, randomId(12));
    return [{ area: 'localStorage', name, text: commitOf(scope) }];
  });
}

/** Has a real store check, encode and seal the values, on a disk that takes them at once. */
function saveInitial(options: TestStoreOptions<Untyped, Untyped>): {
  names: ItemNames;
  saved: Saved[];
} {
  const items = new Map<string, string>();
  const backend = webStorageBackend(fakeWebStorage(items, new Page(), () => undefined));
  const backends = Object.fromEntries(STORAGES.map((storage) => [storage, backend]));
  const store = createTestStore({ ...options, backends, timeServerUrls: [] });
  const names = new ItemNames(portOf(store, 'seedScript').storeName);
  void store.destroy();

  const saved = [...items].flatMap(([name, text]) => {
    const item = names.parse(name);
    if (item.kind !== 'entry') return [];
    return decodeRecords(text).map((record) => ({ address: item.address, record }));
  });
  return { names, saved };
}

/** The times are marked as the device's, so that an app with a time server corrects them. */
function atTimeZero(record: StoredRecord, stamps: Stamps): StoredRecord {
  const { meta } = record;
  const expiry = meta.expiry === null ? null : Math.ceil(meta.expiry - meta.updatedAt);
  const estimates = newEstimates(UNCHECKED, expiry !== null);
  const times = { createdAt: 0, updatedAt: 0, expiry, estimates };
  return { ...record, stamp: stamps.next(), meta: { ...meta, ...times } };
}
