import { startAdoption } from './adoption/adoption';
import { startConflicts } from './edits/conflicts';
import { startFolding } from './edits/folding';
import { startRivalFolds } from './edits/rival-folds';
import { startShrinking } from './edits/shrinking';
import { startUnfollowed } from './edits/unfollowed';
import { startErasing, type ErasingCalls } from './erasing/erasing';
import { startExclusive, type ExclusiveCalls } from './exclusive/exclusive';
import { startExpiry, type ExpiryCalls } from './expiry/expiry';
import type { Engine, Feature } from './feature';
import { startHousekeeping } from './housekeeping/housekeeping';
import { startKeys, type KeyCalls } from './keys/keys';
import { startSizeLimit, type SizeLimitCalls, type SizeSettings } from './size-limit/size-limit';

/** What the store's calls may ask of the features. */
export interface Features {
  readonly erasing: ErasingCalls;
  readonly keys: KeyCalls;
  readonly sizeLimit: SizeLimitCalls;
  readonly expiry: ExpiryCalls;
  readonly exclusive: ExclusiveCalls;
}

export function startFeatures(engine: Engine, settings: SizeSettings): Features {
  const { disks, writer } = engine;
  const erasing = startErasing(engine);
  const keys = startKeys(engine);
  const housekeeping = startHousekeeping(engine);
  const adoption = startAdoption(engine);
  const sizeLimit = startSizeLimit(engine, settings);
  const expiry = startExpiry(engine);
  const exclusive = startExclusive(engine);
  const shrinking = startShrinking(engine);
  startConflicts(engine);
  startFolding(engine);
  startRivalFolds(engine);
  startUnfollowed(engine);

  // The size limit has scopes parsed, in which expiry may then find values to remove.
  writer.start([sizeLimit, expiry, erasing, shrinking]);

  const afterLoad: Feature[] = [
    erasing,
    // An adopted item is saved data too, which early writes must land on.
    adoption,
    { afterLoad: () => writer.early.land() },
    keys,
    expiry,
    housekeeping,
  ];
  disks.loaded$.subscribe(() => {
    for (const feature of afterLoad) feature.afterLoad?.();
  });

  return {
    erasing: erasing.calls,
    keys: keys.calls,
    sizeLimit: sizeLimit.calls,
    expiry: expiry.calls,
    exclusive: exclusive.calls,
  };
}
