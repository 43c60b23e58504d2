import { BehaviorSubject, Subject } from 'rxjs';
import type { Rounds } from '../graph/rounds';
import type { StoreStatus } from '../../model/types';
import type { Savers } from './disks';

export interface Status {
  readonly status$: BehaviorSubject<StoreStatus>;
  /** Emits and completes when each disk has loaded or failed to. */
  readonly ready$: Subject<void>;
  readonly update: () => void;
}

/** How loading and saving are going, as the app is told it. */
export function watchStatus(
  savers: Pick<Savers, 'status' | 'isReady'>,
  defer: Rounds['defer'],
): Status {
  let latest = savers.status;
  const status$ = new BehaviorSubject(latest);
  const ready$ = new Subject<void>();
  return {
    status$,
    ready$,
    update() {
      const { status } = savers;
      if (ready$.observed && savers.isReady) {
        ready$.next();
        ready$.complete();
      }
      if (status === latest) return;
      latest = status;
      defer(() => status$.next(status));
    },
  };
}
