import type { Generations } from '../../engine/saving/generations';
import type { Identities, SignIn } from '../../engine/graph/identities';
import { userErased } from '../../model/errors';
import type { Stamps } from '../../model/format/stamp';
import type { Identity } from '../../model/types';
import type { Disks } from '../../platform/backends/open-backends';
import type { Savers } from '../../engine/saving/disks';
import type { StampMemo } from '../../platform/stamp-memo';
import type { Edit } from '../../engine/writing/edit';

/** Signing in: which generation a user's records belong to. */
export interface Accounts {
  /** Whether every erase is known by now, from the disks or from the notes in localStorage. */
  readonly isInformed: () => boolean;
  readonly generationOf: (user: string | null) => number;
  /** Takes an identity. If it `signsIn`, no earlier erase concerns it. */
  readonly take: (identity: Identity, signsIn: boolean) => SignIn;
  /** Replaces the stand-in generations, now that the true ones are known. */
  readonly loaded: () => void;
  /** Throws if an edit is for a user who has been erased. */
  readonly requireUnerased: (edit: Edit) => void;
}

export function createAccounts(
  generations: Generations,
  identities: Identities,
  savers: Pick<Savers, 'isLoaded'>,
  disks: Disks,
  stamps: Pick<Stamps, 'time'>,
  stampMemo: Pick<StampMemo, 'reserve'>,
): Accounts {
  const isInformed = (): boolean => savers.isLoaded || generations.isMirrored;
  return {
    isInformed,
    generationOf: (user) =>
      user === null ? 0 : (identities.accounts.get(user)?.generation ?? generations.of(user)),
    take(identity, signsIn) {
      if (signsIn) generations.refresh(identity.user);
      // Generations are times, so until the true one loads, the time of signing in can stand for it.
      const standIn = (): number => (isInformed() ? 0 : stampMemo.reserve(() => stamps.time));
      return identities.signInOf(identity, (user) => Math.max(generations.of(user), standIn()));
    },
    loaded() {
      generations.completeMirror();
      for (const [user, account] of identities.accounts) account.generation = generations.of(user);
    },
    requireUnerased({ slot, signIn }) {
      const { user, storage } = slot.scope.address;
      if (user === null) return;
      const generation = generations.of(user);
      // A write that goes to disk in the same breath is the last chance to hear of an erase.
      if (disks[storage].kind === 'sync') generations.refresh(user);
      // An erase from before this sign-in does not concern the call.
      if (signIn?.account?.erased ?? generations.of(user) !== generation) {
        userErased();
      }
    },
  };
}
