import { Gunzip, gzipSync } from 'fflate';
import type { Compression } from '../../index';

/** Deflate expands at most 1,032 times, so one step gives about 1 MB at most. */
const STEP_BYTES = 1024;
/** Twice the largest block that gives no output until it is whole. fflate copies such input on each step. */
const MAX_SILENT_BYTES = 128 * 1024;
/** The CRC-32 and the size. */
const TRAILER_BYTES = 8;
/** A header, an empty block and a trailer. */
const MIN_STREAM_BYTES = 20;

/**
 * Compresses values before they are encrypted and saved, where that saves space. A store without
 * it hides such entries and keeps them.
 *
 * @example
 * const store = ContextStore.create({ compression: gzip() });
 */
export function gzip(): Compression {
  // Without a time in the header, equal values give equal bytes.
  return { compress: (bytes) => gzipSync(bytes, { mtime: 0 }), decompress };
}

function decompress(packed: Uint8Array, maxBytes: number): Uint8Array {
  const bytes = inflate(packed, maxBytes);

  // fflate checks no trailer and exports no CRC-32, but it writes one: level 0 only wraps the bytes.
  const expected = gzipSync(bytes, { level: 0 }).subarray(-TRAILER_BYTES);
  const actual = packed.subarray(-TRAILER_BYTES);
  if (packed.length < MIN_STREAM_BYTES || expected.some((byte, index) => byte !== actual[index])) {
    damaged('its checksum or size does not match');
  }
  return bytes;
}

/** Counts what comes out, because the size that a stream states may be a lie. */
function inflate(packed: Uint8Array, maxBytes: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 0;
  let silent = 0;

  const stream = new Gunzip((part) => {
    if (part.length === 0) return;
    silent = 0;
    size += part.length;
    if (size > maxBytes) throw new RangeError(`The value inflates to over ${maxBytes} bytes.`);
    parts.push(part);
  });
  stream.onmember = () => damaged('a second stream follows it');

  for (let start = 0; start < packed.length; start += STEP_BYTES) {
    silent += STEP_BYTES;
    if (silent > MAX_SILENT_BYTES) damaged('a long stretch of it holds no data');
    stream.push(packed.subarray(start, start + STEP_BYTES), start + STEP_BYTES >= packed.length);
  }
  return concat(parts, size);
}

function concat(parts: readonly Uint8Array[], size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

function damaged(reason: string): never {
  throw new Error(`The gzip stream is damaged: ${reason}.`);
}
