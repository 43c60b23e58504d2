import type { Untyped } from '../api/entries';
import type { Entries } from '../index';
import { randomId } from '../model/bytes';
import { fail } from '../model/errors';
import { anObject, named } from '../model/options/option-reader';
import { needsOwner, toRows, type InitialData } from './initial-data';
import { seedItems } from './seed-items';
import type { TestStoreOptions } from './test-store';

/** The values to seed, whose they are, and those options of the app's store that bear on them. */
export interface SeedOptions<
  E extends Entries = Untyped,
  Strict extends boolean = false,
> extends Omit<TestStoreOptions<E, Strict>, 'backends' | 'scheduler' | 'serverOffset'> {
  /** Whose values they are. The script signs nobody in. */
  user?: string | null;
  subject?: string | null;
  initial: InitialData;
}

/** About what a browser's localStorage takes, in characters. */
const LARGEST = 5_000_000;

/**
 * The text of a script that saves `initial` in a browser, once, before the app starts. Give it the
 * app's `name` and `entries`, which say where and in what form the app looks for each value.
 * Throws if a value is refused.
 *
 * @example
 * await context.addInitScript(seedScript({ user: 'u-17', initial: { user: { cart: ['tea'] } } }));
 */
export function seedScript<E extends Entries = Untyped, Strict extends boolean = false>(
  options: SeedOptions<E, Strict>,
): string {
  const given = named('options', options, anObject);
  const rows = toRows(options.initial);
  for (const owner of ['user', 'subject'] as const) {
    if (needsOwner(rows, owner) && typeof options[owner] !== 'string') {
      throw new TypeError(`seedScript needs the option "${owner}": the id that the app will use.`);
    }
  }
  if (given['backends'] !== undefined) {
    throw new TypeError('seedScript writes for the default backends only. Leave out "backends".');
  }

  const items = seedItems(options);
  if (items.reduce((sum, { name, text }) => sum + name.length + text.length, 0) > LARGEST) {
    fail('limit-exceeded', 'A seed passes through localStorage, so it must stay under 5 MB.');
  }
  // With no "<" in it, the text can also stand in a <script> element.
  return scriptOf(JSON.stringify(items).replaceAll('<', '\\u003c'), randomId(12));
}

/**
 * The script runs again for each page and frame, so it leaves a mark. A cookie repeats the mark,
 * since many apps clear localStorage as they sign out; cookies ignore the port, so it names that.
 * A blank or sandboxed page has no storage. The records' times count from 0 until the script moves
 * them to the page's clock, and their stamps go just below any that the app can make.
 */
function scriptOf(items: string, id: string): string {
  return String.raw`(() => {
  const mark = 'rxcs-seed-${id}-' + location.port;
  try {
    if (localStorage.getItem(mark) || document.cookie.includes(mark + '=')) return;
  } catch {
    return;
  }
  localStorage.setItem(mark, '1');
  document.cookie = mark + '=1; path=/; samesite=lax';
  const now = Date.now();
  const stampTime = Math.max(now - 1, 0).toString(36).padStart(9, '0');
  const times = /\n0{9}((?:[^\t]*\t){3})\[0,0,(\w+)/g;
  const moved = (_, fields, ttl) =>
    '\n' + stampTime + fields + '[' + now + ',' + now + ',' + (ttl === 'null' ? ttl : now + +ttl);
  for (const { area, name, text } of ${items}) {
    window[area].setItem(name, text.replace(times, moved));
  }
})();`;
}
