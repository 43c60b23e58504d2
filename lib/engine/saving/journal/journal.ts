import type { Address } from '../../../model/format/address';
import type { Arrival } from '../../../model/format/batch';
import type { StoredRecord } from '../../../model/format/record';
import { isArray } from '../../../model/kinds';
import { isLost, type AsyncDisk, type Part } from '../../../platform/backends/backend';
import { readableHeader, type LayoutContext } from '../layout';

export interface JournalItem {
  readonly name: string;
  readonly address: Address;
  readonly generation: number;
  readonly size: number;
  /** For a commit of a few records that this tab saved: those records, without their payloads. */
  readonly outline?: readonly StoredRecord[] | undefined;
}

const MAX_LISTINGS = 8;

/** Chromium's words for a lack of memory, which passes, and for a file that was cut short. */
const MAY_BE_LOST = /large IndexedDB value/;
/** It counts as a loss after this many failed loads, which take about eight seconds. */
const PATIENCE = 5;

/** Commits on an asynchronous disk: each is one string under a new name, and never changes. */
export class Journal {
  /** The readable commits that this tab has read or written. */
  readonly items = new Map<string, JournalItem>();
  readonly #disk: AsyncDisk;
  readonly #context: LayoutContext;
  /** Other names that need no reading: markers, unreadable items, commits being written. */
  readonly #skipped = new Set<string>();
  /** Skipped items that the disk could not give. They are kept, and each read tries them again. */
  readonly lost = new Set<string>();
  /** The scopes of which a listing had no commit left, by id. */
  readonly #wiped = new Map<string, Address>();
  readonly #markers = new Map<string, number>();
  readonly #newId: () => string;
  #holdsVoid = false;
  #erasesMarked = 0;
  #failedLoads = 0;

  /** If ids sort in the order of writing, keys keep their order across a reload. */
  constructor(disk: AsyncDisk, context: LayoutContext, newId: () => string) {
    this.#disk = disk;
    this.#context = context;
    this.#newId = newId;
  }

  /** Whether an erase has yet to be finished on this disk. */
  get needsPurge(): boolean {
    const { count } = this.#context.generations;
    // Each save asks, so the erases are gone through only when there is a new one.
    if (this.#erasesMarked < count && this.#unmarked().length === 0) this.#erasesMarked = count;
    return this.#holdsVoid || this.#erasesMarked < count;
  }

  /** The items that this tab has not seen, by name. Give them to `accept`. */
  async readNew(everything: boolean): Promise<Map<string, string>> {
    try {
      if (everything && this.#disk.readAll) return await this.#disk.readAll();
    } catch (error) {
      this.#failedLoads++;
      // One lost item fails the whole read, so the others are read one by one.
      if (!this.#isLost(error)) throw error;
    }
    const found = new Map<string, string>();
    // An item that vanishes after the listing was compacted into one that the listing missed.
    for (let listings = 0; listings < MAX_LISTINGS; listings++) {
      const known = [...this.items.values()];
      const names = new Set(await this.#disk.keys());
      for (const { name, address } of known) {
        if (names.has(name) || !this.items.delete(name)) continue;
        // Compaction leaves a copy, so this is other code, as when site data is cleared.
        if (!this.#hasCommitIn(names, address)) this.#wiped.set(address.id, address);
      }
      const unseen = [...names].filter((name) => this.#isUnseen(name) && !found.has(name));
      const read = async (name: string): Promise<boolean> => {
        const text = await this.#get(name);
        if (typeof text !== 'string') return false;
        if (text || !this.#skipped.has(name)) found.set(name, text);
        return true;
      };
      if ((await Promise.all(unseen.map(read))).every(Boolean)) return found;
    }
    throw new Error('The storage lists items that it does not give.');
  }

  /** Learns of the erases among `found`, and returns the commits that still count. */
  accept(found: Map<string, string>): Arrival[] {
    const { names, generations, report, serves } = this.#context;
    const parsed = [...found].map(([name, text]) => ({ name, text, item: names.parse(name) }));
    const erases = new Map<string, number>();
    for (const { item } of parsed) {
      if (item.kind !== 'erased' || item.generation === undefined) continue;
      erases.set(item.user, this.#mark(item.user, item.generation));
    }
    generations.learnAll(erases);
    const arrivals: Arrival[] = [];
    for (const { name, text, item } of parsed) {
      if (item.kind === 'unknown') readableHeader(name, '', report);
      if (item.kind === 'commit' && generations.isVoid(item)) {
        this.#holdsVoid = true;
      } else if (
        item.kind === 'commit' &&
        serves(item.address) &&
        readableHeader(name, text, report)
      ) {
        this.items.set(name, { ...item, name, size: text.length });
        arrivals.push({ ...item, text });
      } else {
        this.#skipped.add(name);
      }
    }
    return arrivals;
  }

  /** Whether the disk has a commit of the scope besides these. */
  async holdsMore(address: Address, items: readonly JournalItem[]): Promise<boolean> {
    const others = new Set(await this.#disk.keys());
    for (const { name } of items) others.delete(name);
    return this.#hasCommitIn(others, address);
  }

  /** The scopes that other code has emptied since the last call, and that are still empty. */
  takeWiped(): Address[] {
    for (const { address } of this.items.values()) this.#wiped.delete(address.id);
    const wiped = [...this.#wiped.values()];
    this.#wiped.clear();
    return wiped;
  }

  async read(name: string): Promise<string | null> {
    const text = await this.#get(name);
    if (!text) this.items.delete(name);
    // Compaction must not take it for empty, and remove it.
    if (text === '') throw new Error('The item is unreadable.');
    return text;
  }

  async append(
    address: Address,
    generation: number,
    text: string,
    outline?: JournalItem['outline'],
  ): Promise<JournalItem[]> {
    const { names, generations } = this.#context;
    const name = names.inScope('commit', address, generation, this.#newId());
    const item = { address, generation, outline };
    this.#skipped.add(name);
    try {
      const answer = await this.#disk.set(name, text);
      const parts = (isArray(answer) ? answer : [[name, text]]) as Part[];
      const written = parts.map(([part, { length }]) => ({ ...item, name: part, size: length }));
      for (const one of written) this.items.set(one.name, one);
      return written;
    } finally {
      this.#skipped.delete(name);
      // The user may have been erased while the write was on its way.
      generations.refresh(address.user);
      this.#holdsVoid ||= generations.isVoid(item);
    }
  }

  async remove(name: string): Promise<void> {
    await this.#disk.remove(name);
    this.items.delete(name);
  }

  /** Makes the next `readNew` read the users' commits again. */
  forget(users: ReadonlySet<string | null>): void {
    for (const { name, address } of this.items.values()) {
      if (users.has(address.user)) this.items.delete(name);
    }
  }

  /** Records each erase, then removes what it voided. Safe to interrupt and to repeat. */
  async purge(): Promise<void> {
    const { names, generations } = this.#context;
    this.#holdsVoid = false;
    try {
      // A full disk may have room for the markers only after the removals.
      await this.#writeMarkers().catch(() => undefined);
      const obsolete = (await this.#disk.keys()).filter((name) => {
        const item = names.parse(name);
        if (item.kind === 'commit') return generations.isVoid(item);
        return (
          item.kind === 'erased' &&
          (item.generation ?? Infinity) < (this.#markers.get(item.user) ?? 0)
        );
      });
      await Promise.all(obsolete.map((name) => this.remove(name)));
      await this.#writeMarkers();
    } catch (error) {
      this.#holdsVoid = true;
      throw error;
    }
  }

  #hasCommitIn(names: ReadonlySet<string>, { id }: Address): boolean {
    const start = this.#context.names.prefix('commit') + id;
    return [...names].some((name) => name.startsWith(start));
  }

  /** A lost item reads as an empty one, which counts as damage. */
  async #get(name: string): Promise<string | null> {
    try {
      const text = await this.#disk.get(name);
      if (this.lost.delete(name)) this.#skipped.delete(name);
      return text;
    } catch (error) {
      if (!this.#isLost(error)) throw error;
      this.lost.add(name);
      return '';
    }
  }

  #isLost(error: unknown): boolean {
    return isLost(error) || (MAY_BE_LOST.test(String(error)) && this.#failedLoads > PATIENCE);
  }

  async #writeMarkers(): Promise<void> {
    for (const [user, generation] of this.#unmarked()) {
      await this.#disk.set(this.#context.names.of('erased', user, generation), '1');
      this.#mark(user, generation);
    }
  }

  #unmarked(): [string, number][] {
    const erased = [...this.#context.generations.erased];
    return erased.filter(([user, generation]) => generation > (this.#markers.get(user) ?? 0));
  }

  #mark(user: string, generation: number): number {
    const highest = Math.max(generation, this.#markers.get(user) ?? 0);
    this.#markers.set(user, highest);
    return highest;
  }

  #isUnseen(name: string): boolean {
    return (
      name.startsWith(this.#context.names.prefix()) &&
      !this.items.has(name) &&
      (!this.#skipped.has(name) || this.lost.has(name))
    );
  }
}
