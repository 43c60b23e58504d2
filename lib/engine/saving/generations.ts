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
  readonly erased$ = new Subject<Erasure>();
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

  learn(user: string, generation: number, from: 'this tab' | 'message' | 'disk' = 'disk'): void {
    if (generation <= this.of(user)) return;
    const remote = from !== 'this tab';
    const isFirstHand = from !== 'disk' || this.#note(user) === `${FIRST_HAND}${generation}`;
    this.erased.set(user, generation);
    if (!remote) this.#own.set(user, generation);
    const mirrored = this.#reflect(user);
    this.erased$.next({ user, generation, remote, isFirstHand });
    // If the mirror was full, the erase may just have made room.
    if (!mirrored && !this.#reflect(user)) this.#mirror.remove(this.#completeMark);
  }

  /** Hears of an erase by another tab, even if its message was lost. */
  refresh(user: string | null): void {
    if (user !== null) this.learn(user, this.#mirrored(user));
  }

  refreshAll(): void {
    for (const name of this.#mirror.names(this.#names.prefix('erased'))) {
      const item = this.#names.parse(name);
      if (item.kind === 'erased') this.refresh(item.user);
    }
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
