interface Deadline<Owner> {
  readonly at: number;
  readonly owner: Owner;
  readonly key: string;
}

/** Which keys to look at, and when. A key that has changed since is simply looked at in vain. */
export class Deadlines<Owner> {
  /** The earliest deadline. */
  next = Infinity;
  readonly #earliest = new Map<Owner, Map<string, number>>();
  /** Latest first, once sorted. */
  #queue: Deadline<Owner>[] = [];
  #sorted = true;

  add(owner: Owner, key: string, at: number): void {
    let keys = this.#earliest.get(owner);
    if (!keys) this.#earliest.set(owner, (keys = new Map<string, number>()));
    // A sliding ttl would otherwise queue one deadline for each write.
    if (at >= (keys.get(key) ?? Infinity)) return;
    keys.set(key, at);
    this.#queue.push({ at, owner, key });
    this.#sorted = false;
    this.next = Math.min(this.next, at);
  }

  /** Removes and returns all that is due, earliest first. */
  takeDue(now: number): Deadline<Owner>[] {
    if (!this.#sorted) this.#queue.sort((a, b) => b.at - a.at);
    this.#sorted = true;
    const due: Deadline<Owner>[] = [];
    for (let last = this.#queue.at(-1); last && last.at <= now; last = this.#queue.at(-1)) {
      this.#queue.pop();
      const keys = this.#earliest.get(last.owner);
      if (keys?.get(last.key) === last.at && keys.delete(last.key)) due.push(last);
    }
    this.next = this.#queue.at(-1)?.at ?? Infinity;
    return due;
  }

  clear(): void {
    this.#earliest.clear();
    this.#queue = [];
    this.next = Infinity;
  }
}
