import type { Memory } from '../engine/memory';
import type { Disks } from '../engine/saving/disks';
import type { WriteHooks, Writer } from '../engine/writing/writer';
import type { Platform } from '../platform/platform';

/** The four subsystems of a store. A feature is built from these, and knows no other feature. */
export interface Engine {
  readonly platform: Platform;
  readonly memory: Memory;
  readonly disks: Disks;
  readonly writer: Writer;
}

/**
 * What a feature gives back. It hears of all else by subscribing to the engine's streams, and adds
 * its timers to `platform.running`.
 */
export interface Feature extends WriteHooks {
  /** Runs when a disk has loaded, in the order that `startFeatures` lists. */
  afterLoad?(): void;
}

/** A feature that the store's calls can ask for something. */
export interface FeatureWith<Calls> extends Feature {
  readonly calls: Calls;
}
