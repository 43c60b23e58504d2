import { Subject } from 'rxjs';
import type { Versioned } from '../../entries/migrate';
import type { Scope } from '../../graph/scope';
import { fail } from '../../model/errors';
import type { Winner } from '../../model/record-set';
import { compress } from '../../pipeline/compress';
import { encrypt } from '../../pipeline/encrypt';
import { envelope } from '../../pipeline/envelope';
import { bodyOf, recordOf, step, type Transaction } from '../../pipeline/write';
import type { Core } from '../core';
import { check } from './check';
import { about } from './reporter';
import { requestFor, type Request } from './request';
import type { Slot } from './slot';

/** The write pipeline. It is synchronous, so a write is readable when the call returns. */
export class Writer {
  readonly #core: Core;
  readonly #transactions$ = new Subject<Transaction<Request>>();

  constructor(core: Core) {
    this.#core = core;
    this.#transactions$
      .pipe(
        check(core),
        envelope(core),
        compress(core.settings.compression),
        encrypt(core.sealer),
        step(({ writes }) => core.budget.makeRoom(writes)),
        step(({ writes }) => this.#commit(writes)),
      )
      .subscribe();
  }

  /** Applies all the requests, or none and throws. Returns how many had something to do. */
  write(requests: Request[]): number {
    const { clock, persistence, generations } = this.#core;
    // This may run the app's request for the time, which must not meet a half-done write.
    clock.now();
    persistence.beforeWrite();
    for (const { address, identity } of requests) {
      if (address.user === null) continue;
      const generation = generations.of(address.user);
      // A write that goes to disk in the same breath is the last chance to hear of an erase.
      if (persistence.links[address.storage].writesAtOnce) generations.refresh(address.user);
      // An erase from before this sign-in does not concern the call.
      const isErased = identity?.account?.erased ?? generations.of(address.user) !== generation;
      if (isErased) fail('erased', 'The user was erased.');
    }
    const transaction: Transaction<Request> = { writes: requests };
    this.#transactions$.next(transaction);
    if (transaction.refusal) throw transaction.refusal.error;
    return transaction.writes.length;
  }

  /** Saves the same value in a new form. It sorts directly after `source`, so any write beats it. */
  rewrite(slot: Slot, source: Winner, saved: Versioned | undefined): void {
    const { stamps, reporter } = this.#core;
    const request = requestFor(slot);
    request.body = saved && bodyOf(saved.text);
    request.version = saved?.version;
    request.kept = source.meta;
    request.stamp = stamps.after(source.stamp);
    try {
      this.write([request]);
    } catch (error) {
      reporter.report(about('Saving', slot.key, error));
    }
  }

  #commit(requests: readonly Request[]): void {
    const [first] = requests;
    if (!first) return;
    const { scope } = first.slot;
    if (requests.length === 1) {
      this.#commitTo(scope, requests);
      return;
    }
    const isHere = (request: Request): boolean => request.slot.scope === scope;
    this.#commitTo(scope, requests.filter(isHere));
    this.#commit(requests.filter((request) => !isHere(request)));
  }

  #commitTo(scope: Scope, requests: readonly Request[]): void {
    const { early, ledger } = this.#core;
    if (scope.loading) early.add(scope, requests);
    else ledger.commit(scope, requests.map(recordOf));
  }
}
