import type { Scope } from '../../graph/scope';
import type { Winner } from '../../model/record-set';
import { isSealedWith } from '../../crypto/sealer';
import type { Core } from '../core';
import { pacer } from '../links/pacer';
import { slotAt } from './slot';
import { isOutdatedBy, type Space } from './spaces';

/** Removes what nobody should find again, for every identity. */
export class Housekeeper {
  readonly #core: Core;

  constructor(core: Core) {
    this.#core = core;
  }

  /** Removes what has expired and, where `isForced`, all that would. Returns how many. */
  cleanup(isChosen: (scope: Scope) => boolean, isForced: (scope: Scope) => boolean): number {
    let removed = 0;
    for (const scope of this.#loadedScopes().filter(isChosen)) {
      const timed = [...scope.values()].filter(({ meta }) => meta.expiry !== null);
      if (isForced(scope)) {
        this.#core.ledger.remove(scope, timed, 'expire');
        removed += timed.length;
      } else {
        removed += this.#core.expiry.review(
          scope,
          timed.map(({ key }) => key),
        );
      }
    }
    return removed;
  }

  /** Removes a space's retired entries, and the data of its lower versions. */
  prune(space: Space): void {
    const { ledger, spaces } = this.#core;
    for (const scope of this.#loadedScopes()) {
      const { address } = scope;
      if (isOutdatedBy(address.space, space.path)) {
        if (!scope.values().next().done) ledger.clear(scope, '');
      } else if (spaces.at(address) === space) {
        const retired = [...space.entries[address.boundary].values()].filter(
          (entry) => entry.retired,
        );
        const found = retired.flatMap(({ key }) => scope.valueAt(key) ?? []);
        ledger.remove(scope, found, 'delete');
      }
    }
  }

  /** The idle round after start-up. It works in slices, so that the page stays responsive. */
  async sweep(): Promise<void> {
    const { rounds, time, persistence } = this.#core;
    const pause = pacer(time);
    for (const scope of this.#loadedScopes()) {
      while (!scope.isParsed) {
        rounds.change(() => scope.parseSlice());
        await pause();
      }
      if (this.#core.isDestroyed) return;
      rounds.change(() => {
        this.cleanup(
          (other) => other === scope,
          () => false,
        );
        for (const winner of scope.values()) if (winner.kind === 'patch') this.#fold(scope, winner);
      });
      await pause();
    }
    persistence.each((link) => link.tidy?.());
  }

  /** Reading folds the patches, so a key that is only ever written does not collect them. */
  #fold(scope: Scope, winner: Winner): void {
    const slot = slotAt(this.#core, scope, winner.key);
    const opens = !slot.secret || isSealedWith(winner.payload, slot.secret);
    if (opens && this.#core.spaces.at(scope.address)) this.#core.reader.read(slot);
  }

  #loadedScopes(): Scope[] {
    return [...this.#core.scopes.values()].filter((scope) => !scope.loading);
  }
}
