import type { StoredRecord } from '../../model/format/record';
import type { Purpose, Stamps } from '../../model/format/stamp';
import type { Fold } from '../reading/fold';
import type { Pack } from '../saving/payload';

/** Gives the record for a folded or migrated value. It sorts directly after its source, so any write beats it. */
export type FoldRecord = (fold: Fold, purpose?: Purpose) => StoredRecord;

export function foldRecorder(stamps: Pick<Stamps, 'after'>, pack: Pack): FoldRecord {
  return ({ slot, record, saved, meta }, purpose) => ({
    kind: saved ? 'value' : record.kind === 'expire' ? 'expire' : 'delete',
    key: slot.key,
    stamp: stamps.after(record.stamp, purpose),
    meta: { ...meta, version: saved?.version, keepsExpiry: undefined, on: undefined },
    payload: saved ? pack(saved.content, slot) : '',
  });
}
