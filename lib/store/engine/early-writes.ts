import type { Scope } from '../../graph/scope';
import { STORAGES, type Storage } from '../../model/places';
import type { StoredRecord } from '../../model/record';
import { recordOf } from '../../pipeline/write';
import type { Core } from '../core';
import { replacements, unpinUpdates, type EarlyWrite, type IsReplaced } from './early-log';
import { about } from './reporter';
import { requestFor, type Request } from './request';
import { slotAt } from './slot';

/** Writes made before their storage has loaded. They show at once, and land on top of what loads. */
export class EarlyWrites {
  readonly #core: Core;
  #log: EarlyWrite[] = [];

  constructor(core: Core) {
    this.#core = core;
  }

  has(storages: readonly Storage[] = STORAGES): boolean {
    return this.#log.some(({ scope }) => storages.includes(scope.address.storage));
  }

  add(scope: Scope, requests: readonly Request[]): void {
    const [request] = requests;
    const ifAbsent = request?.edit?.ifAbsent;
    const staysHere = ifAbsent && requests.some(({ key }) => scope.provisional.has(key));
    for (const { key, blind } of requests) {
      if (blind) scope.provisional.add(key);
      else scope.provisional.delete(key);
    }
    this.#core.ledger.show(scope, requests.map(recordOf));
    if (request?.reruns) {
      this.#append({ scope, records: [], update: { request, at: this.#core.time.monotonic() } });
    } else {
      const records = requests.map(ifAbsent ? recordOf : draftOf);
      this.#append({ scope, records, ifAbsent, staysHere });
    }
  }

  addClear(scope: Scope, clear: StoredRecord): void {
    this.#core.ledger.show(scope, [clear]);
    this.#append({ scope, records: [clear] });
  }

  /** Hands the writes to their outboxes as they are, because the page may be about to go. */
  spill(): void {
    const waiting = new Set<Scope>();
    for (const write of this.#log) {
      if (write.spilled) continue;
      // An update cannot be spilled, so while the page stays, what follows it keeps its place.
      if (write.update && !this.#core.tab.hasLeft) waiting.add(write.scope);
      if (waiting.has(write.scope)) continue;
      write.spilled = true;
      if (write.records.length > 0 && !write.staysHere) {
        this.#core.persistence.queue(write.scope.address, write.records);
      }
    }
  }

  drop(user: string): void {
    this.#log = this.#log.filter(({ scope }) => scope.address.user !== user);
  }

  /** Puts the writes on top of the scopes that have now loaded, in their order. */
  land(): void {
    const { ledger } = this.#core;
    const landing = this.#log.filter(({ scope }) => !scope.loading);
    this.#log = this.#log.filter(({ scope }) => scope.loading);
    const isReplaced = replacements(landing);
    ledger.quiet = true;
    try {
      for (const write of unpinUpdates(landing, isReplaced)) this.#land(write, isReplaced);
    } finally {
      ledger.quiet = false;
    }
  }

  #append(write: EarlyWrite): void {
    this.#log.push(write);
    this.#core.persistence.afterWrite();
  }

  #land(write: EarlyWrite, isReplaced: IsReplaced): void {
    const { scope, records, ifAbsent, staysHere, update, spilled } = write;
    const { ledger, stamps, reader } = this.#core;
    // New stamps must count on from the saved ones: the device's clock may have gone back.
    scope.parse();
    if (update) {
      this.#runAgain(update.request, update.at, spilled);
      return;
    }
    if (spilled && !staysHere) ledger.show(scope, records);
    if (ifAbsent) {
      // A later delete that was spilled may have loaded already, and must not pass for a gap.
      const missing = records.filter(
        ({ key }) =>
          !(spilled && isReplaced(write, key)) && !reader.isTaken(slotAt(this.#core, scope, key)),
      );
      ledger.commit(
        scope,
        missing.map((record) => ({ ...record, stamp: ledger.stampForDefault(scope, record.key) })),
      );
    } else if (!spilled) {
      ledger.commit(
        scope,
        records.map((record) => ({ ...record, stamp: stamps.next() })),
      );
    }
  }

  #runAgain({ slot, edit, lifetime, stamp }: Request, firstRun: number, keepStamp = false): void {
    const { writer, reporter, time } = this.#core;
    const request = requestFor(slot, edit);
    const waited = time.monotonic() - firstRun;
    request.lifetime =
      lifetime && 'ttl' in lifetime && lifetime.ttl ? { ttl: lifetime.ttl - waited } : lifetime;
    // Later writes to the key have been spilled with their stamps, and must stay on top.
    if (keepStamp) request.stamp = stamp;
    try {
      writer.write([request]);
    } catch (error) {
      reporter.report(about('After loading, updateData', slot.key, error));
    }
  }
}

/** The record to save: one that takes from the value below it what it could not yet know. */
function draftOf(request: Request): StoredRecord {
  const record = recordOf(request);
  const { patch, body, kept, lifetime } = request;
  if (kept || !(patch ?? body)) return record;
  const meta = lifetime ? record.meta : { ...record.meta, keepsExpiry: true as const };
  return patch
    ? { ...record, meta, kind: 'patch', payload: patch.payload }
    : { ...record, meta, kind: 'draft' };
}
