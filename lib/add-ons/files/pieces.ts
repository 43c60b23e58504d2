import { fail } from '../../model/errors';
import type { EntryBytes } from '../../store/port';
import type { FileEntry } from './file-entry';
import { pieceCipher } from './piece-cipher';

/** Small enough that no step with one piece holds up the page. */
const PIECE = 2 ** 20;

/** Seals and saves one piece after another, for as long as `isWanted`. */
export async function writePieces(
  disk: EntryBytes,
  entry: FileEntry,
  file: Blob,
  isWanted: () => boolean,
): Promise<void> {
  const { encrypt } = await pieceCipher(entry.secret);
  for (let index = 0; index * PIECE < entry.size && isWanted(); index++) {
    const plain = await bytesOf(file.slice(index * PIECE, (index + 1) * PIECE)).catch(unreadable);
    await disk.write(entry.bytes, index, await encrypt(index, new Uint8Array(plain)));
  }
}

export async function readPieces(disk: EntryBytes, entry: FileEntry): Promise<File> {
  const { name, type, lastModified } = entry;
  const { decrypt } = await pieceCipher(entry.secret);
  const parts: Blob[] = [];
  for (let index = 0; index * PIECE < entry.size; index++) {
    const sealed = (await disk.read(entry.bytes, index)) as Uint8Array<ArrayBuffer>;
    // A Blob for each piece spreads the copying over many tasks.
    parts.push(new Blob([await decrypt(index, sealed).catch(damaged)]));
  }
  return new File(parts, name, { type, lastModified });
}

function bytesOf(blob: Blob): Promise<ArrayBuffer> {
  // The Blob of jsdom has no `arrayBuffer`.
  return (
    (blob as Partial<Blob>).arrayBuffer?.() ??
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result as ArrayBuffer);
      reader.onerror = reject;
      reader.readAsArrayBuffer(blob);
    })
  );
}

function unreadable(cause: unknown): never {
  fail('invalid-value', 'The file could not be read. Have the user choose it again.', cause);
}

function damaged(cause: unknown): never {
  fail('damaged', "The file's bytes are missing or damaged. Remove it, or put it again.", cause);
}
