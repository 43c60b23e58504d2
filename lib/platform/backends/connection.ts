import { errorName, isQuotaError } from '../../model/errors';

/** One IndexedDB connection that is made again after any failure. */
export class Connection {
  readonly #factory: IDBFactory;
  readonly #name: string;
  readonly #storeName: string;
  #database: Promise<IDBDatabase> | undefined;
  /** Lets a write start at once, so that the disk works while the caller sets its deadline. */
  #opened: IDBDatabase | undefined;

  constructor(factory: IDBFactory, name: string, storeName: string) {
    this.#factory = factory;
    this.#name = name;
    this.#storeName = storeName;
  }

  /** Runs `work` in one transaction, and resolves with what it returned once that has committed. */
  async run<T>(mode: IDBTransactionMode, work: (store: IDBObjectStore) => T): Promise<T> {
    // A connection can be closed without a word, as when site data is cleared.
    for (let isFirstTry = true; ; isFirstTry = false) {
      const database = (this.#database ??= this.#open());
      try {
        const opened = this.#opened ?? (await database);
        if (this.#database === database) this.#opened = opened;
        return await this.#transact(opened, mode, work);
      } catch (error) {
        if (this.#database === database) this.close();
        if (!isFirstTry || errorName(error) !== 'InvalidStateError') throw error;
      }
    }
  }

  close(): void {
    this.#database?.then((database) => database.close()).catch(() => undefined);
    this.#database = this.#opened = undefined;
  }

  #transact<T>(
    database: IDBDatabase,
    mode: IDBTransactionMode,
    work: (store: IDBObjectStore) => T,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      const transaction = database.transaction(this.#storeName, mode);
      // After `commit()`, Firefox says only "aborted", and the request alone tells of a full disk.
      let requestError: DOMException | null = null;
      transaction.onerror = ({ target }) => void (requestError ??= (target as IDBRequest).error);
      transaction.onabort = () => {
        const error = isQuotaError(requestError) ? requestError : transaction.error;
        reject(error ?? new Error('The transaction was aborted.'));
      };
      try {
        const result = work(transaction.objectStore(this.#storeName));
        transaction.oncomplete = () => resolve(result);
      } catch (error) {
        // The requests before the one that threw would be committed.
        transaction.abort();
        throw error;
      }
      // Without this the commit waits for a round trip to the page, which may be gone by then.
      // Not for reads: Chromium would complete them before their large values have arrived.
      if (mode === 'readwrite') (transaction as Partial<IDBTransaction>).commit?.();
    });
  }

  async #open(version?: number): Promise<IDBDatabase> {
    const database = await new Promise<IDBDatabase>((resolve, reject) => {
      const request = this.#factory.open(this.#name, version);
      request.onupgradeneeded = () => {
        if (!this.#hasStore(request.result)) request.result.createObjectStore(this.#storeName);
      };
      request.onsuccess = () => resolve(request.result);
      request.onerror = (event) => {
        // Firefox would otherwise also report it as an uncaught error.
        event.preventDefault();
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- set by now
        reject(request.error);
      };
    });
    // Never block another tab's upgrade or deletion. The next call finds it closed, and reopens.
    database.onversionchange = () => database.close();
    if (this.#hasStore(database)) return database;
    database.close();
    return this.#open(database.version + 1);
  }

  #hasStore(database: IDBDatabase): boolean {
    return database.objectStoreNames.contains(this.#storeName);
  }
}
