import type { Erasure, Generations } from '../../engine/saving/generations';
import type { Keyring } from '../../platform/crypto/keyring';
import type { Graph } from '../../engine/graph/graph';
import type { Account, Identities } from '../../engine/graph/identities';
import type { Rounds } from '../../engine/graph/rounds';
import type { Scope } from '../../engine/graph/scope';
import type { Address } from '../../model/format/address';
import type { Time } from '../../platform/device/device';
import type { Stamps } from '../../model/format/stamp';
import type { StoreEvent } from '../../model/types';
import type { Disks } from '../../platform/backends/open-backends';
import type { Savers } from '../../engine/saving/disks';
import type { StampMemo } from '../../platform/stamp-memo';
import type { Tab } from '../../engine/saving/tab';
import type { EarlyWrites } from '../../engine/writing/early-writes';
import type { Accounts } from './sign-ins';

/** Erases in quick succession each run a little further ahead of the clock. */
const LEAD = 1000;

export interface Erasing {
  /** Voids all that a user has, in every tab. Resolves to whether the disks are free of it. */
  readonly erase: (user: string) => Promise<boolean>;
  /** To be called once every disk has loaded. */
  readonly loaded: () => void;
  /** Forgets a user whom this tab or another has erased. */
  readonly forget: (erasure: Erasure) => void;
}

export function createErasing(
  accounts: Pick<Accounts, 'isInformed' | 'generationOf'>,
  generations: Generations,
  identities: Identities,
  savers: Pick<Savers, 'isLoaded' | 'purge' | 'unsaved' | 'all'>,
  disks: Disks,
  stamps: Pick<Stamps, 'time' | 'isOwn'>,
  stampMemo: Pick<StampMemo, 'reserve'>,
  keyring: Pick<Keyring, 'revoke'>,
  graph: Pick<Graph, 'scopes' | 'scopeAt' | 'merge' | 'commit'>,
  early: Pick<EarlyWrites, 'drop'>,
  tab: Pick<Tab, 'channel'>,
  time: Pick<Time, 'now'>,
  change: Rounds['change'],
  emit: (event: StoreEvent) => void,
): Erasing {
  const scopesOf = (user: string): Scope[] =>
    [...graph.scopes.values()].filter(({ address }) => address.user === user);
  /** The users whom this page has erased without knowing their generations, until it has loaded. */
  const erasedBlind = new Set<string>();

  /** Voids all that the user has. An `account` that is given lives on in the new generation. */
  function startGeneration(user: string, account?: Account): number {
    const known = Math.max(accounts.generationOf(user), generations.of(user));
    const generation = stampMemo.reserve(() => Math.max(stamps.time, known) + 1);
    if (account) account.generation = generation;
    generations.learn(user, generation, 'this tab');
    tab.channel.post({ type: 'erased', user, generation });
    return generation;
  }

  async function erase(user: string): Promise<boolean> {
    const isBlind = !accounts.isInformed();
    const generation = change(() => {
      generations.refresh(user);
      if (isBlind) {
        erasedBlind.add(user);
        // The stamps in a Web Storage may tell of a clock that was ahead.
        for (const scope of scopesOf(user)) scope.parse();
      }
      return startGeneration(user);
    });
    const purged = await savers.purge();
    // A disk that was purged early may hold records of a generation that another disk told of.
    if (isBlind && generations.of(user) > generation) return savers.purge();
    tab.channel.post({ type: 'erased', user, generation });
    return purged;
  }

  /** Lifts this page's erase above an older one, with the sign-in and the writes that followed it. */
  function eraseAgain(user: string): void {
    const written = scopesOf(user).map((scope) => {
      // What a loading scope shows is replayed anyway, unless it has been spilled.
      const records = scope.loading
        ? savers
            .unsaved()
            .flatMap((one) => (one.address.id === scope.address.id ? one.records : []))
        : scope.records.records();
      return { scope, records: records.filter(({ stamp }) => stamps.isOwn(stamp)) };
    });
    // Even if nobody has signed in: with an account, the app is not told of the erase twice.
    startGeneration(user, identities.signInOf({ user, subject: null }, () => 0).account);
    for (const { scope, records } of written) graph.commit(scope, records, 'replay');
  }

  return {
    erase,
    loaded: () => erasedBlind.clear(),
    forget({ user, generation, remote, isFirstHand }) {
      const account = identities.accounts.get(user);
      const signedInSince = account !== undefined && account.generation >= generation;
      const mayBeOlder = erasedBlind.has(user) && !isFirstHand;
      // A later erase would not lie ahead of the clock. In doubt, the user is signed out first.
      const isAhead = (): boolean =>
        generation > Math.max(time.now(), accounts.generationOf(user)) + LEAD;
      if (mayBeOlder && (signedInSince || isAhead())) {
        eraseAgain(user);
        return;
      }
      if (!signedInSince) {
        if (identities.active.user === user) {
          keyring.revoke(({ boundary }) => boundary === 'device');
        }
        identities.close(user);
        early.drop(user);
        // An old erase that start-up comes across is no news.
        if (!remote || account || savers.isLoaded) emit({ type: 'erased', user, remote });
      }
      // After a later sign-in, only a Web Storage can have shown void records already.
      const isStale = ({ user: owner, storage }: Address): boolean =>
        owner === user && (!signedInSince || disks[storage].kind === 'sync');
      for (const scope of graph.scopes.values()) if (isStale(scope.address)) scope.reset();
      // The scopes are read from the disk again, which lacks a later sign-in's unsaved writes.
      for (const batch of savers.unsaved()) {
        const { address, records } = batch;
        if (isStale(address) && !generations.isVoid(batch)) {
          graph.merge(graph.scopeAt(address), records, 'this tab');
        }
      }
      for (const saver of savers.all) {
        saver.queue?.discard((batch) => generations.isVoid(batch));
        saver.forget?.(user);
      }
      if (mayBeOlder) eraseAgain(user);
    },
  };
}
