import fc from 'fast-check';
import { Scope } from '../../../lib/engine/graph/scope';
import { addressOf } from '../../../lib/model/format/address';
import type { Batch } from '../../../lib/model/format/batch';
import { decodeRecords } from '../../../lib/model/format/commit-text';
import { Content } from '../../../lib/model/values/content';
import { RECORD_KINDS, type Meta, type StoredRecord } from '../../../lib/model/format/record';
import { RecordSet } from '../../../lib/model/format/record-set';

export const DEVICE = addressOf('secureStorage', 'device', null, null, []);
export const USER = addressOf('secureStorage', 'user', 'u-1', null, []);
export const SEALED = addressOf('secureStorageEncrypted', 'user', 'u-1', null, []);

export const ORIGIN = { appName: 'shop', appVersion: '1.2.3', sdkVersion: '0.1.0' };

export function meta(fields: Partial<Meta> = {}): Meta {
  return { createdAt: 0, updatedAt: 0, expiry: null, ...ORIGIN, ...fields };
}

export function stampAt(time: number): string {
  return `${time.toString(36).padStart(9, '0')}0000writer01`;
}

/** A record that was written and stamped at `time`. */
export function record(
  kind: StoredRecord['kind'],
  key: string,
  time: number,
  fields: Partial<StoredRecord> = {},
): StoredRecord {
  const payload = ['value', 'draft', 'patch'].includes(kind) ? `"${kind} ${time}"` : '';
  const times = meta({ createdAt: time, updatedAt: time });
  return { kind, key, stamp: stampAt(time), meta: times, payload, ...fields };
}

/** A batch with one value for each key. */
export function batch(keys: string, time = 1, fields: Partial<Batch> = {}): Batch {
  const records = [...keys].map((key) => record('value', key, time));
  return { address: DEVICE, generation: 0, records, ...fields };
}

/** The key `k` in an empty scope. */
export function slot(address = DEVICE, fields = {}): any {
  return { scope: new Scope(address, false, () => undefined), key: 'k', ...fields };
}

export function edit(fields = {}): any {
  return {
    slot: slot(),
    operation: 'set',
    path: [],
    signIn: { user: null, subject: null },
    ...fields,
  };
}

/** A resolved write of `text`, or a delete without it. */
export function resolved(text: string | undefined, fields = {}): any {
  return { request: edit(), content: text && new Content(text), ...fields };
}

export function setOf(records: Iterable<StoredRecord>): RecordSet {
  const set = new RecordSet();
  for (const one of records) set.add(one);
  return set;
}

export function recordsIn(...texts: string[]): StoredRecord[] {
  return texts.flatMap((text) => decodeRecords(text));
}

/** Names records as `kind key@time`, in a fixed order. */
export function summary(records: readonly StoredRecord[]): string[] {
  return records.map((one) => `${one.kind} ${one.key}@${one.meta.updatedAt}`).sort();
}

/** Records of every kind, oldest first, over a few keys that are prefixes of each other. */
export const history = fc
  .array(
    fc.record({
      kind: fc.constantFrom('value' as const, ...RECORD_KINDS),
      key: fc.constantFrom('', 'a', 'ab', 'b', '__proto__'),
      ttl: fc.option(fc.integer({ min: 1, max: 10 })),
    }),
    { maxLength: 24, size: 'max' },
  )
  .map((rows) =>
    rows.map(({ kind, key, ttl }, time) => {
      const keepsExpiry = (ttl === null && (kind === 'draft' || kind === 'patch')) || undefined;
      const times = { createdAt: time, updatedAt: time, expiry: ttl && time + ttl };
      return record(kind, key, time, { meta: meta({ ...times, keepsExpiry }) });
    }),
  );

/** A history, and the same records as they might arrive: in any order, and twice over. */
export const deliveredHistory = history.chain((records) =>
  fc.tuple(
    fc.constant(records),
    fc.shuffledSubarray([...records, ...records.map((one) => ({ ...one }))], {
      minLength: 2 * records.length,
    }),
  ),
);
