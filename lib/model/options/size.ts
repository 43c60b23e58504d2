import { fail } from '../errors';

const UNITS = ['', 'k', 'm', 'g'];

/** Bytes from a number or a size such as `'10MB'` (1 KB is 1,024 bytes); `null` means no limit. */
export function parseSize(size: unknown): number | null {
  if (size === null) return null;
  const match = typeof size === 'string' && /^(\d+(?:\.\d+)?) *([KMG]?)B$/i.exec(size.trim());
  const bytes = match
    ? Number(match[1]) * 1024 ** UNITS.indexOf(String(match[2]).toLowerCase())
    : size;
  if (typeof bytes === 'number' && Number.isFinite(bytes) && bytes >= 1) return Math.floor(bytes);
  return fail('invalid-argument', "A size is a positive number of bytes, or text like '10MB'.");
}
