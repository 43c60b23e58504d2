import { BehaviorSubject, combineLatest, map, skip, Subscription } from 'rxjs';
import { lifeOf } from '../../clock/clock';
import { Deadlines } from '../../clock/deadlines';
import { whenDue } from '../../clock/when-due';
import type { Scope } from '../../graph/scope';
import { MAX_TIME } from '../../model/limits';
import { isTombstone, type StoredRecord } from '../../model/record';
import type { Winner } from '../../model/record-set';
import type { Core } from '../core';

const AT_ONCE = -MAX_TIME;

/** Ends values on time, with one timer for them all, and makes guessed times final. */
export class Expiry {
  readonly #core: Core;
  readonly #deadlines = new Deadlines<Scope>();
  readonly #next$ = new BehaviorSubject(Infinity);
  #arming = false;

  constructor(core: Core) {
    this.#core = core;
  }

  start(): Subscription {
    const { clock, clock$, time } = this.#core;
    const running = clock$.pipe(skip(1)).subscribe(() => this.#reviewAll());
    running.add(
      combineLatest([this.#next$, clock$])
        .pipe(
          map(([deadline]) => deadline),
          whenDue(() => clock.now(), time.after),
        )
        .subscribe(() => this.runDue()),
    );
    return running;
  }

  /** Called with each record that wins a key. */
  watch(scope: Scope, winner: Winner): void {
    const { meta, kind, key } = winner;
    if ((meta.expiry === null && !meta.guesses && kind === 'value') || isTombstone(winner)) return;
    const at = this.#needsRewrite(winner) ? AT_ONCE : this.#core.clock.correct(meta).expiry;
    if (at === null) return;
    this.#deadlines.add(scope, key, at);
    if (at < this.#next$.value) this.#arm();
  }

  /** A read has found a value expired before the timer did, as after sleep. */
  notice(scope: Scope, key: string): void {
    const { clock, rounds } = this.#core;
    // On an unconfirmed clock nothing is removed, and the clock's own change wakes the graph.
    if (clock.guess === null && !scope.loading) this.#deadlines.add(scope, key, AT_ONCE);
    if (this.#deadlines.next <= clock.now()) rounds.defer(() => this.runDue());
  }

  runDue(): void {
    const { rounds, clock } = this.#core;
    rounds.change(() => {
      const due = new Map<Scope, string[]>();
      for (const { owner, key } of this.#deadlines.takeDue(clock.now())) {
        if (!due.get(owner)?.push(key)) due.set(owner, [key]);
      }
      for (const [scope, keys] of due) this.review(scope, keys);
      this.#arm();
    });
  }

  /** Removes those of the keys that have expired for good, and returns how many that was. */
  review(scope: Scope, keys: readonly string[]): number {
    const { clock, graphs, ledger, stamps } = this.#core;
    const gone: Winner[] = [];
    const rewritten: StoredRecord[] = [];
    for (const key of keys) {
      const winner = scope.valueAt(key);
      if (!winner) continue;
      const life = lifeOf(winner, clock);
      if (life !== 'live') graphs[scope.address.boundary].touch(scope, key, false);
      if (life === 'gone') {
        gone.push(winner);
      } else if (this.#needsRewrite(winner) && !scope.loading) {
        const meta = { ...clock.correct(winner.meta), keepsExpiry: undefined };
        rewritten.push({
          kind: 'value',
          key,
          meta,
          payload: winner.payload,
          stamp: stamps.after(winner.stamp),
        });
      } else if (life === 'live' && winner.meta.expiry !== null) {
        this.#deadlines.add(scope, key, clock.correct(winner.meta).expiry ?? Infinity);
      }
    }
    this.#arm();
    if (scope.loading) return 0;
    ledger.commit(scope, rewritten);
    ledger.remove(scope, gone, 'expire');
    return gone.length;
  }

  /** A draft, or a value with guessed times that are known by now. Neither takes a key to mend. */
  #needsRewrite({ kind, meta }: Winner): boolean {
    return kind === 'draft' || (kind === 'value' && this.#core.clock.correct(meta) !== meta);
  }

  #reviewAll(): void {
    this.#core.rounds.change(() => {
      this.#deadlines.clear();
      for (const scope of this.#core.scopes.values()) {
        if (scope.isUntouched) continue;
        const timed = [...scope.values()].filter(
          ({ meta, kind }) => meta.expiry !== null || meta.guesses || kind !== 'value',
        );
        this.review(
          scope,
          timed.map(({ key }) => key),
        );
      }
      this.#core.touchAll();
      this.#arm();
    });
  }

  /** Sets the timer once, after the change that may be adding many deadlines. */
  #arm(): void {
    if (this.#arming) return;
    this.#arming = true;
    this.#core.rounds.defer(() => {
      this.#arming = false;
      this.#next$.next(this.#deadlines.next);
    });
  }
}
