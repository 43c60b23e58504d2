import { utf8Length } from '../../model/bytes';
import { StoreError } from '../../model/errors';
import { decodeRecords } from '../../model/format/commit-text';
import { quote } from '../../model/kinds';
import { isLost, type Part } from './backend';
import { cut } from './segments';

/** The part of React Native's AsyncStorage that the store uses. */
export interface AsyncStorageLike {
  getAllKeys(): Promise<readonly string[]>;
  getItem(key: string): Promise<string | null>;
  setItem(key: string, value: string): Promise<unknown>;
  removeItem(key: string): Promise<unknown>;
  /** Where it exists, the parts of a large batch are written with it, in one transaction. */
  multiSet?(pairs: [string, string][]): Promise<unknown>;
  /** What AsyncStorage 3 has in place of `multiSet`. */
  setMany?(entries: Record<string, string>): Promise<unknown>;
}

type Row = [name: string, text: string];

/** Every Android reads a row of this many bytes. Most stop at 2 MB. */
const SAFE_BYTES = 1_000_000;

/** AsyncStorage gives plain errors, with the words of SQLite or of the system. */
const TOO_BIG = /cursor ?window|row too big/i;
const FULL = /disk is full|SQLITE_FULL|no space left|out of space/i;

/** Only over SQLite, as on Android, is `multiSet` a transaction. */
export function hasTransactions(fullError: unknown): boolean {
  return /database or disk is full|SQLITE_FULL/i.test(String(fullError));
}

/** The rows of an AsyncStorage. Android takes rows that it cannot read back, so those are tried. */
export class Rows {
  readonly #storage: AsyncStorageLike;
  /** The size of the smallest row that did not read back. */
  #tooManyBytes = Infinity;

  constructor(storage: AsyncStorageLike) {
    this.#storage = storage;
  }

  async read(name: string): Promise<string | null> {
    try {
      return await this.#storage.getItem(name);
    } catch (error) {
      throw renamed(error, TOO_BIG, 'NotReadableError');
    }
  }

  /** For a shorter text of a row that exists. */
  async replace(name: string, text: string): Promise<void> {
    try {
      await this.#storage.setItem(name, text);
    } catch (error) {
      throw renamed(error, FULL, 'QuotaExceededError');
    }
  }

  /** Writes the rows in one call. False if the storage has no such call. */
  async replaceTogether(rows: Row[]): Promise<boolean> {
    try {
      return await this.#setTogether(rows);
    } catch (error) {
      throw renamed(error, FULL, 'QuotaExceededError');
    }
  }

  /** Saves a commit as one row, or else as several smaller commits. It saves all or nothing. */
  async write(name: string, text: string): Promise<Part[] | undefined> {
    if (await this.#writeReadable([[name, text]])) return undefined;
    const parts = cut(name, text);
    if (await this.#writeReadable(parts)) return parts;
    const records = decodeRecords(text);
    const { key } = records.reduce((a, b) => (b.payload.length > a.payload.length ? b : a));
    throw new StoreError(
      'limit-exceeded',
      `${quote(key)} is not saved: on Android, AsyncStorage has a limit of about 2 MB for one value. Split it over several keys, or use compression.`,
    );
  }

  async #setTogether(rows: Row[]): Promise<boolean> {
    const storage = this.#storage;
    if (storage.multiSet) await storage.multiSet(rows);
    else if (storage.setMany) await storage.setMany(Object.fromEntries(rows));
    else return false;
    return true;
  }

  /** False, with nothing left written, if a row is too large to be read. */
  async #writeReadable(rows: Row[]): Promise<boolean> {
    const large = rows
      .map(([name, text]) => ({ name, bytes: utf8Length(text) }))
      .filter(({ bytes }) => bytes > SAFE_BYTES);
    if (large.some(({ bytes }) => bytes >= this.#tooManyBytes)) return false;
    const storage = this.#storage;
    let reading = Infinity;
    try {
      const isWritten = rows.length > 1 && (await this.#setTogether(rows));
      if (!isWritten) for (const [name, text] of rows) await storage.setItem(name, text);
      for (const { name, bytes } of large) {
        reading = bytes;
        await this.read(name);
      }
      return true;
    } catch (error) {
      if (rows.length > 1 || reading < Infinity) {
        for (const [name] of rows) await storage.removeItem(name);
      }
      if (!isLost(error) || reading === Infinity) throw renamed(error, FULL, 'QuotaExceededError');
      this.#tooManyBytes = reading;
      return false;
    }
  }
}

/** Gives an error the name that a browser would, if its message has these words. */
function renamed(error: unknown, words: RegExp, name: string): unknown {
  const message = String((error as Error | undefined)?.message ?? error);
  return words.test(message)
    ? Object.assign(new Error(message, { cause: error }), { name })
    : error;
}
