import { Subject } from 'rxjs';
import type { Address } from '../../model/format/address';
import { isCount } from '../../model/kinds';
import type { ItemNames } from '../../platform/backends/item-names';
import type { Notes } from '../../platform/backends/notes';

export interface Erasure {
  readonly user: string;
  readonly generation: number;
  readonly remote: boolean;
  /** Whether the erase itself told of it. What a disk tells may be of any age. */
  readonly isFirstHand: boolean;
}

type Source = 'this tab' | 'message' | 'disk';

/** Room that a full localStorage can give up, so that an erase can still be noted there. */
const RESERVE = '1'.repeat(256);

/** Leads a mirrored generation that its own erase wrote there. The text is still a number. */
const FIRST_HAND = '+';

/**
 * Each erase starts a new generation for its user, and records of an older one are void. The
 * generations are mirrored in localStorage, where they can be read before anything has loaded.
 */
export class Generations {
  readonly erased = new Map<string, number>();
  /** Erases that are found together are told together, since each telling has the disks read. */
  readonly erased$ = new Subject<readonly Erasure[]>();
  /** How many erases have been learnt of. */
  count = 0;
  readonly #mirror: Notes;
  readonly #names: ItemNames;
  readonly #completeMark: string;
  /** For each user, the last generation that this store started. */
  readonly #own = new Map<string, number>();

  constructor(mirror: Notes, names: ItemNames) {
    this.#mirror = mirror;
    this.#names = names;
    this.#completeMark = names.of('memo', 'mirrored');
  }

  /** False on a first visit, in a worker, and after `localStorage.clear()`. */
  get isMirrored(): boolean {
    return this.#mirror.get(this.#completeMark) !== null;
  }

  of(user: string | null): number {
    return user === null ? 0 : (this.erased.get(user) ?? 0);
  }

  isVoid({ address, generation }: { address: Address; generation: number }): boolean {
    return generation < this.of(address.user);
  }

  learn(user: string, generation: number, from: Source = 'disk'): void {
    if (generation > this.of(user)) this.learnAll(new Map([[user, generation]]), from);
  }

  learnAll(found: ReadonlyMap<string, number>, from: Source = 'disk'): void {
    const remote = from !== 'this tab';
    const erasures: Erasure[] = [];
    const unmirrored: string[] = [];
    for (const [user, generation] of found) {
      if (generation <= this.of(user)) continue;
      const isFirstHand = from !== 'disk' || this.#note(user) === `${FIRST_HAND}${generation}`;
      this.erased.set(user, generation);
      if (!remote) this.#own.set(user, generation);
      if (!this.#reflect(user)) unmirrored.push(user);
      erasures.push({ user, generation, remote, isFirstHand });
    }
    if (erasures.length === 0) return;
    this.count += erasures.length;
    this.erased$.next(erasures);
    // If the mirror was full, the erase may just have made room.
    if (!unmirrored.every((user) => this.#reflect(user))) this.#mirror.remove(this.#completeMark);
  }

  /** Hears of an erase by another tab, even if its message was lost. */
  refresh(user: string | null): void {
    if (user !== null) this.learn(user, this.#mirrored(user));
  }

  refreshAll(): void {
    const found = new Map<string, number>();
    for (const name of this.#mirror.names(this.#names.prefix('erased'))) {
      const item = this.#names.parse(name);
      if (item.kind === 'erased') found.set(item.user, this.#mirrored(item.user));
    }
    this.learnAll(found);
  }

  /** To be called once every journal has loaded, when all generations are known. */
  completeMirror(): void {
    const complete = [...this.erased.keys()].every((user) => this.#reflect(user));
    if (!complete || this.#mirror.get(this.#completeMark) === RESERVE) return;
    if (!this.#mirror.set(this.#completeMark, RESERVE)) this.#mirror.set(this.#completeMark, '1');
  }

  #note(user: string): string | null {
    return this.#mirror.get(this.#names.of('erased', user));
  }

  #mirrored(user: string): number {
    const generation = Number(this.#note(user));
    return isCount(generation) ? generation : 0;
  }

  #reflect(user: string): boolean {
    const generation = this.of(user);
    if (this.#mirrored(user) >= generation) return true;
    const text = `${this.#own.get(user) === generation ? FIRST_HAND : ''}${generation}`;
    const note = (): boolean => this.#mirror.set(this.#names.of('erased', user), text);
    return note() || (this.isMirrored && this.#mirror.set(this.#completeMark, '1') && note());
  }
}
