import { fail } from '../model/errors';
import { parseAddress, type Address } from '../model/format/address';
import { isArray, isCount, tryJson } from '../model/kinds';
import { memoryBytes, openByteDisk } from './backends/byte-disk';
import type { DiskOf } from './backends/open-backends';
import type { ByteDisk, Device } from './device/device';

/** One piece of the bytes that belong to an entry. */
export interface Piece {
  readonly address: Address;
  readonly generation: number;
  readonly key: string;
  /** Tells the bytes of one write of the entry from those of another. */
  readonly id: string;
  readonly index: number;
}

/** Bytes that lie apart from their entries: on the device, or in memory if the entry is. */
export class ByteStore {
  readonly #disk: ByteDisk | undefined;
  readonly #memory = memoryBytes();
  readonly #diskOf: DiskOf;

  constructor(storeName: string, device: Device, diskOf: DiskOf) {
    this.#disk = openByteDisk(storeName, device);
    this.#diskOf = diskOf;
  }

  async read(piece: Piece): Promise<unknown> {
    return this.#diskFor(piece).get(nameOf(piece));
  }

  async write(piece: Piece, bytes: Uint8Array): Promise<void> {
    await this.#diskFor(piece).set(nameOf(piece), bytes);
  }

  /** The pieces whose entries this store can see. A worker, for one, sees no localStorage. */
  async list(): Promise<Piece[]> {
    const onDisk = await piecesOn(this.#disk);
    const seen = onDisk.filter(({ address }) => this.#diskOf[address.storage].isShared);
    return [...seen, ...(await piecesOn(this.#memory))];
  }

  async remove(isChosen: (piece: Piece) => boolean): Promise<void> {
    for (const disk of [this.#memory, this.#disk]) {
      const names = (await piecesOn(disk)).filter(isChosen).map(nameOf);
      if (names.length > 0) await disk?.remove(names);
    }
  }

  close(): void {
    this.#disk?.disconnect();
  }

  #diskFor({ address: { storage } }: Piece): ByteDisk {
    const { kind, isShared } = this.#diskOf[storage];
    if (kind === 'memory') return this.#memory;
    if (isShared && this.#disk) return this.#disk;
    return fail('storage-blocked', "Files need IndexedDB. Without it, name the storage 'memory'.");
  }
}

function nameOf({ address, generation, key, id, index }: Piece): string {
  return `[${address.id},${JSON.stringify([generation, key, id, index]).slice(1)}`;
}

async function piecesOn(disk: ByteDisk | undefined): Promise<Piece[]> {
  return ((await disk?.keys()) ?? []).flatMap((name) => {
    const parts = tryJson(name);
    const [scope, generation, key, id, index] = isArray(parts) ? parts : [];
    const address = parseAddress(scope);
    const isPiece =
      isCount(generation) && typeof key === 'string' && typeof id === 'string' && isCount(index);
    return address && isPiece ? { address, generation, key, id, index } : [];
  });
}
