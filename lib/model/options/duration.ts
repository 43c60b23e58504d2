import { fail } from '../errors';
import { quote } from '../kinds';

/** The spellings of each unit, and its milliseconds. */
const UNITS: [RegExp, number][] = [
  [/^(ms|msecs?|milliseconds?)$/i, 1],
  [/^(s|secs?|seconds?)$/i, 1e3],
  [/^(m|mins?|minutes?)$/i, 6e4],
  [/^(h|hrs?|hours?)$/i, 36e5],
  [/^(d|days?)$/i, 864e5],
  [/^(w|wks?|weeks?)$/i, 6048e5],
];
const PART = /(\d+(?:\.\d+)?|\.\d+)\s*([a-z]+)(?:,? and |, )?\s*/giy;
/** ISO 8601 without years and months. After the `T`, an `M` means minutes. */
const ISO = /^P([\d.]+[WD])*(T([\d.]+[HMS])+)?$/i;
const MAX_LENGTH = 200;

/**
 * Milliseconds from a number, or a duration such as `'2h30m'`, `'2 days'` or `'PT15M'`.
 * `null` means never.
 */
export function parseTtl(ttl: unknown): number | null {
  if (ttl === null) return null;
  if (typeof ttl === 'number' && Number.isFinite(ttl)) return ttl;
  if (typeof ttl !== 'string' || ttl.length > MAX_LENGTH) {
    fail('invalid-argument', "A ttl is finite milliseconds, a duration like '15m', or null.");
  }
  const text = ttl.trim();
  const parts = text
    .replace(/^-\s*/, '')
    .replace(ISO, (iso) => iso.toLowerCase().replace(/[pt]/g, ''));
  let total = 0;
  const rest = parts.replace(PART, (_, amount: string, unit: string) => {
    if (unit === 'M') {
      fail('invalid-argument', `In the ttl ${quote(ttl)}, M could mean months. Use m or d.`);
    }
    const known = UNITS.find(([spelling]) => spelling.test(unit));
    total += Number(amount) * (known?.[1] ?? NaN);
    return '';
  });
  if (rest !== '' || parts === '' || Number.isNaN(total)) {
    fail(
      'invalid-argument',
      `The ttl ${quote(ttl)} is no duration. Use ms, s, m, h, d or w: months, years, M and a bare number are ambiguous.`,
    );
  }
  return Math.round(text.startsWith('-') ? -total : total);
}
