import { recordSize, TOMBSTONE_LIFE, type StoredRecord } from './record';

/** In characters. Two tabs' folds differ only by the edits that were on their way. */
const MAX_SIZE = 16 * 1024;

/** The last edits that each fold has replaced. Another tab's fold may win over it, and lack them. */
export class FoldedEdits {
  readonly #byFold = new WeakMap<StoredRecord, StoredRecord[]>();

  /** A much later fold is no rival: it began anew, once this one's tombstone had left the disk. */
  of(fold: StoredRecord | undefined, rival: StoredRecord): readonly StoredRecord[] {
    const isRival = fold && rival.meta.updatedAt - fold.meta.updatedAt < TOMBSTONE_LIFE;
    return isRival ? (this.#byFold.get(fold) ?? []) : [];
  }

  add(fold: StoredRecord, edit: StoredRecord): void {
    const known = this.#byFold.get(fold) ?? [];
    if (edit.kind !== 'patch' || known.some(({ stamp }) => stamp === edit.stamp)) return;
    const edits = [...known, edit];
    let size = edits.reduce((sum, one) => sum + recordSize(one), 0);
    while (size > MAX_SIZE) size -= recordSize(edits.shift() as StoredRecord);
    this.#byFold.set(fold, edits);
    // Revoking a key would not find it here.
    if (edits.length > 0 && typeof edit.payload === 'object') edit.payload.lock();
  }
}
