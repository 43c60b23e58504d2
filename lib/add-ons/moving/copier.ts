import type { AnyDataApi } from '../../api';
import { fromContent } from '../../engine/entries/convert';
import type { Entry } from '../../engine/entries/entry';
import { withDefaults } from '../../engine/entries/fill-defaults';
import { migrateOld, timeLeft } from '../../engine/entries/old-item';
import { savedContent } from '../../engine/entries/validate';
import { fail } from '../../model/errors';
import { isObject, tryJson } from '../../model/kinds';
import type { Boundary, Storage } from '../../model/places';
import type { Envelope } from '../../model/types';
import { contains } from '../../model/values/contains';
import { Content } from '../../model/values/content';
import { isEqual } from '../../model/values/equal';
import { mayLoseContent, type Loss } from '../../model/values/value-walk';
import { portOf, type EntryPort } from '../../store/port';

const LOSES_A_PART = "The entry's schema or codec has dropped or changed a part of the copy.";

/** Copies old values into one boundary. Each method returns why the old value must stay, if it must. */
export class Copier {
  readonly #view: AnyDataApi;
  readonly #boundary: Boundary;
  readonly #place: { storage?: Storage };
  /** What each key must hold before its old value may go, and whether that was imported just now. */
  readonly #wanted = new Map<string, { data: unknown; isImported: boolean }>();
  /** Keys whose old value is over, and needs no copy. */
  readonly #expired = new Set<string>();
  /** One export for each storage, made once all is copied. */
  readonly #exports = new Map<Storage, Record<string, Envelope<unknown>>>();

  constructor(view: AnyDataApi, boundary: Boundary, storage: Storage | undefined) {
    this.#view = view;
    this.#boundary = boundary;
    this.#place = storage ? { storage } : {};
  }

  copy(key: string, value: unknown, overwrite: boolean): string | undefined {
    if (!contains(Content.of(value).copy(), value)) {
      return 'It holds something that the store would not give back as it is, such as a RegExp or a typed array. Convert that in getItem.';
    }
    const { state } = this.#view.getEntryInfo(this.#boundary, key, this.#place);
    if (state === 'loading') return 'The store could not load its saved data.';
    const entry = this.#entryAt(key).declaration;
    const { clock, page } = portOf(this.#view, 'moveIn');
    const left = entry ? timeLeft(entry, value, key, page.time.now()) : null;
    if (left !== null && left <= 0) {
      this.#expired.add(key);
      return undefined;
    }
    const data = entry
      ? migrateOld({ ...entry, onInstance: refuseLoss }, value).content.copy()
      : value;
    if (entry?.migrate && isJsonText(value) && ignoresText(entry, data)) {
      return 'It is JSON text, of which migrate has taken nothing. Parse it in getItem.';
    }
    // An old value that stays is met again at each start, and must not undo what the app has done.
    if (!overwrite && this.#entryAt(key).wasDeleted()) {
      return 'The key has been deleted in the store. Pass overwrite: true to fill it again.';
    }
    if (state === 'present' && entry && !isSavedWhole(entry, data)) return LOSES_A_PART;
    const isImported = overwrite || state !== 'present';
    this.#wanted.set(key, { data, isImported });
    if (!isImported) return undefined;
    const options = { ...this.#place, overwrite };
    const row = {
      data,
      version: entry?.version,
      ...(left && { expiry: new Date(clock.now() + left) }),
    };
    const { skipped } = this.#view.importData(this.#boundary, { [key]: row }, options);
    return skipped[0]?.reason;
  }

  /** Looks at what the store holds, rather than trust that an accepted copy is a whole one. */
  check(key: string): string | undefined {
    if (this.#expired.has(key)) return undefined;
    const { storage } = this.#entryAt(key);
    if (this.#view.getUsage({ storage }).backend === 'memory') {
      return 'The copy is in memory only.';
    }
    const envelopes: Record<string, Envelope<unknown>> = this.#exports.get(storage) ??
    this.#view.exportData(this.#boundary, { storage });
    this.#exports.set(storage, envelopes);
    const wanted = this.#wanted.get(key);
    if (contains(envelopes[key]?.data, wanted?.data)) return undefined;
    if (!Object.hasOwn(envelopes, key)) return 'Its copy has been evicted, or has expired.';
    return wanted?.isImported
      ? LOSES_A_PART
      : 'The key has another value. Pass overwrite: true to replace it.';
  }

  has(key: string): boolean {
    return this.#expired.has(key) || this.#view.hasData(this.#boundary, key, this.#place);
  }

  #entryAt(key: string): EntryPort {
    return portOf(this.#view, 'moveIn').entry(this.#boundary, key, this.#place.storage);
  }
}

/** zustand and redux-persist save text, also in a storage that takes objects. */
function isJsonText(value: unknown): boolean {
  return typeof value === 'string' && isObject(tryJson(value));
}

/** A `migrate` that reads fields finds none in any text, and gives its fallback. */
function ignoresText(entry: Entry, migrated: unknown): boolean {
  try {
    return isEqual(migrateOld(entry, 'no JSON').content.copy(), migrated);
  } catch {
    return false;
  }
}

function isSavedWhole(entry: Entry, data: unknown): boolean {
  const value = fromContent(entry, withDefaults(entry, Content.of(data)));
  return contains(savedContent(entry, value).copy(), data);
}

function refuseLoss(_path: string, kind: string, loss: Loss): void {
  if (mayLoseContent(loss)) fail('invalid-value', `It gave a ${kind}, which would not read back.`);
}
