import type { Erasure } from '../../backends/generations';
import type { Session } from '../../graph/identities';
import type { Identity } from '../../model/types';
import type { Core } from '../core';

/** Signing in and signing out: which generation a user's records belong to, and erasing them. */
export class Accounts {
  readonly #core: Core;

  constructor(core: Core) {
    this.#core = core;
  }

  generationOf(user: string | null): number {
    if (user === null) return 0;
    return this.#core.identities.accounts.get(user)?.generation ?? this.#core.generations.of(user);
  }

  /** Takes an identity. Naming the user counts as a sign-in, which no earlier erase concerns. */
  sessionOf(identity: Identity, signsIn: boolean): Session {
    const { generations, identities, persistence, stamps } = this.#core;
    if (signsIn) generations.refresh(identity.user);
    return identities.sessionOf(identity, (user) => {
      if (persistence.isLoaded || generations.isMirrored) return generations.of(user);
      // Generations are times, so until the true one loads, the time of signing in can stand for it.
      return Math.max(
        generations.of(user),
        persistence.stampMemo.reserve(() => stamps.time),
      );
    });
  }

  /** Replaces the stand-in generations, now that the true ones are known. */
  loaded(): void {
    const { generations, identities } = this.#core;
    generations.completeMirror();
    for (const [user, account] of identities.accounts) account.generation = generations.of(user);
  }

  async erase(user: string): Promise<boolean> {
    const { generations, persistence } = this.#core;
    const wasInformed = persistence.isLoaded || generations.isMirrored;
    const generation = this.#startGeneration(user);
    const purged = await persistence.purge();
    if (!wasInformed && generations.of(user) > generation) {
      // Unless a later erase started it, it is from a clock that was ahead, and its records count.
      return generations.isFirstHand(user) ? persistence.purge() : this.erase(user);
    }
    this.#core.tab.post({ type: 'erased', user, generation });
    return purged;
  }

  /** Forgets a user whom this tab or another has erased. */
  forget({ user, generation, remote }: Erasure): void {
    const { identities, keyring, early, scopes, persistence, reporter } = this.#core;
    const account = identities.accounts.get(user);
    const signedInSince = account !== undefined && account.generation >= generation;
    if (!signedInSince) {
      if (identities.active.user === user) keyring.revoke(({ boundary }) => boundary === 'device');
      identities.close(user);
      early.drop(user);
      // An old erase that start-up comes across is no news.
      if (!remote || account || persistence.isLoaded) {
        reporter.emit({ type: 'erased', user, remote });
      }
    }
    for (const scope of scopes.values()) {
      const { address } = scope;
      // After a later sign-in, only a Web Storage can have shown void records already.
      if (
        address.user === user &&
        (!signedInSince || persistence.links[address.storage].writesAtOnce)
      ) {
        scope.reset();
      }
    }
    persistence.each((link) => link.forget?.(user));
    this.#core.keysChanged();
  }

  #startGeneration(user: string): number {
    const { generations, persistence, stamps, rounds } = this.#core;
    return rounds.change(() => {
      generations.refresh(user);
      const generation = persistence.stampMemo.reserve(
        () => Math.max(stamps.time, this.generationOf(user)) + 1,
      );
      generations.learn(user, generation, false);
      this.#core.tab.post({ type: 'erased', user, generation });
      return generation;
    });
  }
}
