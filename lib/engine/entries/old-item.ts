import { contains } from '../../model/values/contains';
import { Content } from '../../model/values/content';
import { fail } from '../../model/errors';
import { mayBeSeconds, timeOf } from '../../model/instant';
import { tryJson } from '../../model/kinds';
import { fromContent } from './convert';
import type { Entry } from './entry';
import { withDefaults } from './fill-defaults';
import { migrate, type Versioned } from './migrate';
import { savedContent } from './validate';

/** What an entry makes of the localStorage item that it adopts. */
export interface OldItem {
  /** The item before `migrate`. */
  readonly data: unknown;
  readonly value: unknown;
  /** What the store saves for that value. */
  readonly content: Content;
  /** Whether that lacks a digit or a field of the item, other than what `migrate` has left out. */
  readonly isPartial: boolean;
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][\w.+-]*/g;

/** Another library's data goes through `migrate` as version 0, even if the entry has no version. */
export function migrateOld(entry: Entry, data: unknown): Versioned {
  const old = { content: Content.of(data), version: 0 };
  if (!entry.migrate) return old;
  return migrate(entry.version ? entry : { ...entry, version: 'adopted' }, old);
}

/** Reads an item as JSON or as the text itself, whichever is likelier and the entry takes. */
export function readOldItem(entry: Entry, text: string): OldItem {
  let hasRounded = false;
  const convert = (data: unknown): OldItem => {
    const old = migrateOld(entry, data);
    const value = fromContent(entry, withDefaults(entry, old.content));
    const content = savedContent(entry, value);
    const isPartial =
      !!old.isPartial ||
      (hasRounded && data !== text) ||
      !contains(content.copy(), old.content.copy());
    return { data, value, content, isPartial };
  };
  const json = tryJson(
    text.replace(STRING_OR_NUMBER, (token) => {
      // A long id is of no use without its last digits, so it stays text. A decimal is for sums.
      if (/^-?\d{16,}$/.test(token) && String(+token) !== token) return `"${token}"`;
      hasRounded ||= isRounded(token);
      return token;
    }),
  );
  if (json === undefined) return convert(text);
  const type = typeof entry.default?.value;
  // The default has the shape that comes after a migration.
  const prefersText = isLikelyText(entry.migrate ? undefined : type, text, json);
  let item: OldItem | undefined;
  try {
    item = convert(prefersText ? text : json);
    // Where a migration takes both as they are, the default decides after all.
    const asText = item.value === json && isLikelyText(type, text, json) ? convert(text) : item;
    return asText.value === text ? asText : item;
  } catch (error) {
    if (item) return item;
    if (!prefersText && typeof json === 'object') throw error;
    return convert(prefersText ? json : text);
  }
}

/** The milliseconds that the item has left on the device's clock, by which its library went. */
export function timeLeft(entry: Entry, data: unknown, name: string, now: number): number | null {
  const expiry = entry.adoptExpiry?.(data, name) ?? null;
  if (expiry === null) return null;
  const time = timeOf(expiry);
  if (time === undefined || mayBeSeconds(Math.max(time, 1), now)) {
    fail(
      'invalid-argument',
      'adoptExpiry must be a valid Date or epoch milliseconds, not seconds.',
    );
  }
  return time - now;
}

/** Whether a token is a number with digits that JavaScript cannot give back. */
function isRounded(token: string): boolean {
  const digits = /^[-0]*([1-9](\d*[1-9])?)/.exec(token.replace('.', ''))?.[1];
  if (!digits || String(+token) === token) return false;
  const kept = (+token).toExponential(Math.min(digits.length - 1, 99));
  return !kept.replace('.', '').includes(`${digits}e`);
}

function isLikelyText(type: string | undefined, text: string, json: unknown): boolean {
  if (json === null || type === typeof json) return false;
  // `JSON.stringify` writes no number as `1.10`.
  return type === 'string' || (typeof json === 'number' && String(json) !== text.trim());
}
