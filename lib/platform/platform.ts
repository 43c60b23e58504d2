import { Subscription } from 'rxjs';
import { Stamps } from '../model/format/stamp';
import type { Storage } from '../model/places';
import type { Backend, Cipher, Compression } from '../model/types';
import { ItemNames } from './backends/item-names';
import { Notes } from './backends/notes';
import { openBackends, type DiskOf } from './backends/open-backends';
import { ByteStore } from './byte-store';
import type { Clock } from './clock/clock';
import { makeClock, type ClockSettings } from './clock/make-clock';
import { Keyring } from './crypto/keyring';
import { Sealer } from './crypto/sealer';
import type { Device, Memo } from './device/device';
import type { Log } from './log';
import { StampMemo } from './stamp-memo';

export interface PlatformSettings extends ClockSettings {
  readonly name: string;
  readonly backends: Partial<Record<Storage, Backend>>;
  readonly compression?: Compression;
  readonly cipher?: Cipher;
}

/** What one store has of the world outside it. None of it knows of keys or values. */
export interface Platform {
  /** The store's name. Stores of one name share their data. */
  readonly name: string;
  readonly device: Device;
  readonly log: Log;
  /** The time that values expire by. */
  readonly clock: Clock;
  /** The order of writes, and the memo that carries it to other tabs and later visits. */
  readonly stamps: Stamps;
  readonly stampMemo: StampMemo;
  readonly keyring: Keyring;
  readonly sealer: Sealer;
  readonly compression: Compression | undefined;
  readonly diskOf: DiskOf;
  readonly bytes: ByteStore;
  /** The names of the store's items, on any disk. */
  readonly names: ItemNames;
  /** localStorage, for the store's own small items. */
  readonly notes: Notes;
  /** Whatever is added here ends when the store has been destroyed. */
  readonly running: Subscription;
  /** Set from the call of `destroy()`, while the last writes are still being saved. */
  isDestroyed: boolean;
}

export function openPlatform(settings: PlatformSettings, device: Device, log: Log): Platform {
  const { name, backends, compression, cipher } = settings;
  const names = new ItemNames(name);
  const notes = new Notes(device.localStorage);
  const memo = (topic: string): Memo => notes.memo(names.of('memo', topic));
  const stamps = new Stamps(device.time.now);
  const clock = makeClock(settings, { device, stamps, memo, report: log.report });
  const diskOf = openBackends(name, backends, device);
  const bytes = new ByteStore(name, device, diskOf);
  const running = new Subscription(() => {
    clock.remember();
    clock.stop();
    bytes.close();
  });
  return {
    name,
    device,
    log,
    clock,
    stamps,
    stampMemo: new StampMemo(memo('stamp'), stamps),
    keyring: new Keyring(),
    sealer: new Sealer(name, cipher),
    compression,
    diskOf,
    bytes,
    names,
    notes,
    running,
    isDestroyed: false,
  };
}
