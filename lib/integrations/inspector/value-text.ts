import { toStoreError } from '../../model/errors';
import { isEncrypted } from '../../model/format/address';
import type { StoredEntry } from '../../store/port';
import type { Source } from './source';

/** A value's text or, with `isRemark`, why there is none. */
export interface ValueText {
  readonly text: string;
  readonly isRemark: boolean;
}

const PREVIEW_LENGTH = 120;
/** A larger value is not unpacked for the sake of one line. */
const PREVIEW_BYTES = 50_000;
/** A browser is slow to lay out much more. */
const FULL_LENGTH = 50_000;

const remark = (text: string): ValueText => ({ text, isRemark: true });

/** One line. It never opens a sealed value. */
export function previewOf(source: Source, entry: StoredEntry, bytes: number): ValueText {
  if (!source.isOwn(entry)) return remark('not shown');
  if (isEncrypted(entry.address)) return remark('sealed');
  if (bytes > PREVIEW_BYTES) return remark('large value');
  return read(source, entry, (text) => text.slice(0, PREVIEW_LENGTH));
}

export function valueOf(source: Source, entry: StoredEntry, isRevealed: boolean): ValueText {
  if (!source.isOwn(entry)) return remark('Only the active identity’s values are shown.');
  if (isEncrypted(entry.address) && !isRevealed) return remark('This value is sealed.');
  return read(source, entry, (text) => {
    const whole = text.length > FULL_LENGTH ? text : indented(text);
    return whole.length > FULL_LENGTH ? `${whole.slice(0, FULL_LENGTH)}\n… and more` : whole;
  });
}

function read(source: Source, entry: StoredEntry, shape: (text: string) => string): ValueText {
  try {
    const text = source.textOf(entry);
    return text === undefined ? remark('no value') : { text: shape(text), isRemark: false };
  } catch (error) {
    return remark(toStoreError(error).message);
  }
}

function indented(text: string): string {
  try {
    return JSON.stringify(JSON.parse(text), null, 2);
  } catch {
    // A damaged value is most useful as it is.
    return text;
  }
}
