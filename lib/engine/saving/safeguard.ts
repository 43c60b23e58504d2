import type { StampMemo } from '../../platform/stamp-memo';
import type { Tab } from './tab';

/** What is done around writes, at most once in a tick, so that leaving the page loses none. */
export interface Safeguard {
  /** Makes the next stamps count on from those of other tabs. */
  readonly beforeWrite: () => void;
  /** Shares the highest stamp with other tabs, and spills if the page may be about to go. */
  readonly afterWrite: () => void;
  /** Tells other tabs, when the tick ends, that the disk is worth reading. */
  readonly afterSave: () => void;
  /** Copies all that is unsaved to localStorage. */
  readonly spill: () => void;
}

/** What has happened in this tick. */
interface Tick {
  pulled?: true;
  wrote?: true;
  saved?: true;
}

export function createSafeguard(
  stampMemo: Pick<StampMemo, 'pull' | 'push'>,
  tab: Pick<Tab, 'hasLeft' | 'mayVanish' | 'channel'>,
  spillAll: () => void,
): Safeguard {
  let current: Tick | undefined;

  const spill = (): void => {
    spillAll();
    if (current?.wrote) stampMemo.push();
  };

  const startTick = (): Tick => {
    const tick: Tick = {};
    void Promise.resolve().then(() => {
      if (tick.wrote && tab.mayVanish) spill();
      current = undefined;
      if (tick.saved) tab.channel.post({ type: 'saved' });
    });
    return tick;
  };

  return {
    spill,
    beforeWrite() {
      current ??= startTick();
      if (current.pulled) return;
      current.pulled = true;
      stampMemo.pull();
    },
    afterWrite() {
      current ??= startTick();
      // Queued behind the save's own turn, so that the commit does not wait for it.
      if (!current.wrote) void Promise.resolve().then(() => stampMemo.push());
      current.wrote = true;
      // A page that has been left may not get as far as the end of the tick.
      if (tab.hasLeft) spill();
    },
    afterSave() {
      (current ??= startTick()).saved = true;
    },
  };
}
