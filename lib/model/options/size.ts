import { fail } from '../errors';

const UNITS = ['', 'k', 'm', 'g'];

/** Bytes from a number or a size such as `'10MB'` (1 KB is 1,024 bytes); `null` means no limit. */
export function parseSize(size: unknown): number | null {
  if (size === null) return null;
  const bytes = typeof size === 'string' ? bytesIn(size) : size;
  if (typeof bytes === 'number' && Number.isFinite(bytes) && bytes >= 1) return Math.floor(bytes);
  return fail('invalid-argument', "A size is a positive number of bytes, or text like '10MB'.");
}

function bytesIn(text: string): number | undefined {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) *([KMG]?)B$/i.exec(text.trim()) ?? [];
  if (amount === undefined) return undefined;
  return Number(amount) * 1024 ** UNITS.indexOf(unit.toLowerCase());
}
