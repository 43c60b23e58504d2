import { recordSize, type StoredRecord } from './record';

/** In characters. Two tabs' folds differ only by the edits that were on their way. */
const MAX_SIZE = 16 * 1024;

/** The last edits that each fold has replaced. Another tab's fold may win over it, and lack them. */
export class FoldedEdits {
  readonly #byFold = new WeakMap<StoredRecord, StoredRecord[]>();

  of(fold: StoredRecord | undefined): readonly StoredRecord[] {
    return (fold && this.#byFold.get(fold)) ?? [];
  }

  add(fold: StoredRecord, edit: StoredRecord): void {
    const known = this.of(fold);
    if (edit.kind !== 'patch' || known.some(({ stamp }) => stamp === edit.stamp)) return;
    const edits = [...known, edit];
    let size = edits.reduce((sum, one) => sum + recordSize(one), 0);
    while (size > MAX_SIZE) size -= recordSize(edits.shift() as StoredRecord);
    this.#byFold.set(fold, edits);
    // Revoking a key would not find it here.
    if (edits.length > 0 && typeof edit.payload === 'object') edit.payload.lock();
  }
}
