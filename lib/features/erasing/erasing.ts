import type { Account } from '../../engine/graph/identities';
import type { Scope } from '../../engine/graph/scope';
import type { Erasure } from '../../engine/saving/generations';
import { StoreError } from '../../model/errors';
import type { Address } from '../../model/format/address';
import type { Engine, FeatureWith } from '../feature';
import { createSignIns, type SignIns } from './sign-ins';

/** Erases in quick succession each run a little further ahead of the clock. */
const LEAD = 1000;

/** For each erased user, whether they have signed in again in this tab. */
type SignedInSince = Map<string | null, boolean>;

export interface ErasingCalls {
  /** Voids all that a user has, in every tab. Resolves to whether the disks are free of it. */
  readonly erase: (user: string) => Promise<boolean>;
  readonly takeIdentity: SignIns['take'];
}

/**
 * An erase starts a new generation for its user, and all records of an older one are void. This
 * feature decides when one starts and what a tab does on hearing of it. The disks only compare numbers.
 */
export function startErasing(engine: Engine): FeatureWith<ErasingCalls> {
  const { platform, memory, disks, writer } = engine;
  const { stamps, stampMemo, keyring, diskOf, names } = platform;
  const { rounds, graph, identities, reader, events } = memory;
  const { generations, tab } = disks;
  const signIns = createSignIns(engine);
  /** The users whom this page has erased without knowing their generations, until it has loaded. */
  const erasedBlind = new Set<string>();

  const scopesOf = (user: string): Scope[] =>
    [...graph.scopes.values()].filter(({ address }) => address.user === user);

  /** Voids all that the user has. An `account` that is given lives on in the new generation. */
  function startGeneration(user: string, account?: Account): number {
    const known = Math.max(disks.generationOf(user), generations.of(user));
    const generation = stampMemo.reserve(() => Math.max(stamps.time, known) + 1);
    if (account) account.generation = generation;
    generations.learn(user, generation, 'this tab');
    tab.channel.post({ type: 'erased', user, generation });
    return generation;
  }

  async function purge(): Promise<boolean> {
    const hasNoRecords = await disks.purge();
    try {
      await platform.bytes.remove((piece) => generations.isVoid(piece));
      return hasNoRecords;
    } catch (cause) {
      const message = 'The files of an erased user could not be removed. Call eraseUser again.';
      if (hasNoRecords) platform.log.report(new StoreError('storage-failed', message, cause));
      return false;
    }
  }

  async function erase(user: string): Promise<boolean> {
    const isBlind = !signIns.isInformed();
    const generation = rounds.change(() => {
      generations.refresh(user);
      if (isBlind) {
        erasedBlind.add(user);
        // The stamps in a Web Storage may tell of a clock that was ahead.
        for (const scope of scopesOf(user)) scope.parse();
      }
      return startGeneration(user);
    });
    const purged = await purge();
    // A disk that was purged early may hold records of a generation that another disk told of.
    if (isBlind && generations.of(user) > generation) return purge();
    tab.channel.post({ type: 'erased', user, generation });
    return purged;
  }

  /** Lifts this page's erase above an older one, with the sign-in and the writes that followed it. */
  function eraseAgain(user: string): void {
    const written = scopesOf(user).map((scope) => {
      // What a loading scope shows is replayed anyway, unless it has been spilled.
      const records = scope.loading
        ? disks.unsaved().flatMap((one) => (one.address.id === scope.address.id ? one.records : []))
        : scope.records.records();
      return { scope, records: records.filter(({ stamp }) => stamps.isOwn(stamp)) };
    });
    // Even if nobody has signed in: with an account, the app is not told of the erase twice.
    startGeneration(user, identities.signInOf({ user, subject: null }, () => 0).account);
    for (const { scope, records } of written) graph.commit(scope, records, 'already told');
  }

  /** Acts on erases by this tab or another. */
  function follow(erasures: readonly Erasure[]): void {
    const toDrop: SignedInSince = new Map();
    const toEraseAgain: string[] = [];
    for (const erasure of erasures) {
      const { user, generation, isFirstHand } = erasure;
      const account = identities.accounts.get(user);
      const hasSignedInSince = account !== undefined && account.generation >= generation;
      const mayBeOlder = erasedBlind.has(user) && !isFirstHand;
      // A later erase would not lie ahead of the clock. In doubt, the user is signed out first.
      const isAhead = (): boolean =>
        generation > Math.max(platform.device.time.now(), disks.generationOf(user)) + LEAD;
      if (!mayBeOlder || !(hasSignedInSince || isAhead())) {
        if (!hasSignedInSince) signOut(erasure);
        toDrop.set(user, hasSignedInSince);
      }
      if (mayBeOlder) toEraseAgain.push(user);
    }
    if (toDrop.size > 0) dropRecords(toDrop);
    toEraseAgain.forEach(eraseAgain);
    reader.forget();
    graph.touchAll();
  }

  function signOut({ user, remote }: Erasure): void {
    // An old erase that start-up comes across is no news.
    const isNews = !remote || identities.accounts.has(user) || disks.isLoaded;
    if (identities.active.user === user) keyring.revoke(({ boundary }) => boundary === 'device');
    identities.close(user);
    writer.early.drop(user);
    if (isNews) events.emit({ type: 'erased', user, remote });
  }

  function dropRecords(users: SignedInSince): void {
    // After a later sign-in, only a Web Storage can have shown void records already.
    const isStale = ({ user, storage }: Address): boolean =>
      users.has(user) && (!users.get(user) || diskOf[storage].kind === 'sync');
    for (const scope of graph.scopes.values()) if (isStale(scope.address)) scope.reset();
    // The scopes are read from the disk again, which lacks a later sign-in's unsaved writes.
    for (const batch of disks.unsaved()) {
      if (isStale(batch.address) && !generations.isVoid(batch)) {
        graph.merge(graph.scopeAt(batch.address), batch.records, 'this tab');
      }
    }
    disks.forget(new Set(users.keys()));
  }

  generations.erased$.subscribe((erasures) => rounds.change(() => follow(erasures)));
  // An erase reaches every tab, with or without `sync`.
  tab.channel.messages$.subscribe((message) => {
    if (message.type === 'erased') generations.learn(message.user, message.generation, 'message');
  });
  // This runs before the item is read, and before a page that is back from the cache is painted.
  tab.itemChanged$.subscribe((name) => {
    const item = name === null ? undefined : names.parse(name);
    if (!item) generations.refreshAll();
    else if (item.kind === 'erased') generations.refresh(item.user);
    else if ('key' in item) generations.refresh(item.address.user);
  });

  return {
    calls: { erase, takeIdentity: signIns.take },
    beforeWrite: (requests) => requests.forEach(signIns.requireUnerased),
    afterLoad() {
      if (!disks.isLoaded) return;
      erasedBlind.clear();
      signIns.confirm();
    },
  };
}
