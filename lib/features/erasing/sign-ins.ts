import type { SignIn } from '../../engine/graph/identities';
import type { WriteRequest } from '../../engine/writing/request';
import { userErased } from '../../model/errors';
import type { Identity } from '../../model/types';
import type { Engine } from '../feature';

/** Which generation a user's records belong to, from signing in until an erase. */
export interface SignIns {
  /** Whether every erase is known by now, from the disks or from the notes in localStorage. */
  readonly isInformed: () => boolean;
  /** Takes an identity. If it `signsIn`, no earlier erase concerns it. */
  readonly take: (identity: Identity, signsIn: boolean) => SignIn;
  /** Replaces the stand-in generations, now that the true ones are known. */
  readonly confirm: () => void;
  /** Throws if a write is for a user who has been erased. */
  readonly requireUnerased: (request: WriteRequest) => void;
}

export function createSignIns({ platform, memory: { identities }, disks }: Engine): SignIns {
  const { stamps, stampMemo, diskOf } = platform;
  const { generations } = disks;
  const isInformed = (): boolean => disks.isLoaded || generations.isMirrored;
  return {
    isInformed,
    take(identity, signsIn) {
      if (signsIn) generations.refresh(identity.user);
      // Generations are times, so until the true one loads, the time of signing in can stand for it.
      const standIn = (): number => (isInformed() ? 0 : stampMemo.reserve(() => stamps.time));
      return identities.signInOf(identity, (user) => Math.max(generations.of(user), standIn()));
    },
    confirm() {
      generations.completeMirror();
      for (const [user, account] of identities.accounts) account.generation = generations.of(user);
    },
    requireUnerased({ slot, signIn }) {
      const { user, storage } = slot.scope.address;
      if (user === null) return;
      const generation = generations.of(user);
      // A write that goes to disk in the same breath is the last chance to hear of an erase.
      if (diskOf[storage].kind === 'sync') generations.refresh(user);
      // An erase from before this sign-in does not concern the call.
      if (signIn.account?.erased ?? generations.of(user) !== generation) userErased();
    },
  };
}
