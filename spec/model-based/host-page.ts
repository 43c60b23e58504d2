import assert from 'node:assert/strict';
import { persist } from 'rx-context-store';
import { BehaviorSubject, queueScheduler } from 'rxjs';
import { portOf, withPort, type Port } from '../../lib/store/port';

const initial = { note: null, items: [], address: { city: null }, unsaved: null };

export const keyOf = (user: string) => `key of ${user}`;

/** Every value that a history writes is a mark, which tells whose it is and when it was made. */
export interface Mark {
  owner: string;
  time: number;
}

export const marksIn = (state): Mark[] =>
  [state?.note, state?.unsaved, state?.address?.city, ...(state?.items ?? [])].filter(Boolean);

export const savedFields = ({ note, items, address }: any = {}) => ({
  note: note ?? initial.note,
  items: items ?? initial.items,
  address: address ?? initial.address,
});

/** One tab with a host under `persist`, and what the model knows of that tab. */
export class HostPage {
  readonly state$ = new BehaviorSubject<any>(initial);
  /** Failures from inside subscribers, where a throw would be swallowed. */
  readonly faults: string[] = [];
  /** The user for whom the key in force was set. */
  keyUser: string | null = null;
  /** Whether that key was set after the last change of user. */
  hasFreshKey = false;
  /** No unsaved field from before this time may stay, nor any field while it is locked. */
  resetAt = 0;
  /** A bare stream that was changed while emitting has told its subscribers the wrong order. */
  hasMisled = false;
  #inHost: (() => void) | undefined;

  constructor(
    readonly tab,
    readonly setup,
    readonly world: { tick(): number; count(name: string): void },
  ) {
    const { boundary, storage } = setup;
    // Ahead of `persist`, so that what it runs overtakes the emission.
    this.state$.subscribe(() => {
      const work = this.#inHost;
      this.#inHost = undefined;
      work?.();
    });
    const port = portOf(tab.store, 'persist');
    const entry: Port['entry'] = (...names) => {
      const own = port.entry(...names);
      return { ...own, saveChange: (...args) => (this.#checkWrite(), own.saveChange(...args)) };
    };
    const watched = withPort(Object.create(tab.store), () => ({ ...port, entry }));
    tab.store.events$.subscribe((event) => {
      if (event.type === 'change') this.#checkSaved(event.newValue);
    });
    persist(watched, boundary, 'cart', {
      state$: setup.host === 'subject' ? this.state$ : this.state$.asObservable(),
      restore: (state) => this.#dispatch(() => state),
      initial,
      omit: ['unsaved'],
      storage,
    });
  }

  get store() {
    return this.tab.store;
  }

  get owner(): string {
    const { activeUser, activeSubject } = this.store;
    if (activeUser === null) return 'nobody';
    return this.setup.boundary === 'user' ? activeUser : `${activeUser}/${activeSubject}`;
  }

  get isEncrypted(): boolean {
    return this.setup.storage === 'secureStorageEncrypted';
  }

  /** Whether a change must be saved at once. */
  get isOpen(): boolean {
    const { boundary, storage } = this.setup;
    if (this.owner === 'nobody' || (this.isEncrypted && !this.hasFreshKey)) return false;
    return this.store.getEntryInfo(boundary, 'cart', { storage }).state !== 'loading';
  }

  saved() {
    return this.store.getData(this.setup.boundary, 'cart', { storage: this.setup.storage });
  }

  mark(): Mark {
    return { owner: this.owner, time: this.world.tick() };
  }

  change(field: string): void {
    const mark = this.mark();
    this.#dispatch((state) => {
      const values = { items: [...state.items, mark], address: { city: mark } };
      return { ...state, [field]: values[field] ?? mark };
    });
  }

  /** Runs `work` while the host is emitting a change. */
  inHost(work: () => void): void {
    this.#inHost = work;
    this.hasMisled ||= this.setup.host === 'stream';
    this.change('note');
  }

  /** What must hold whenever no call is under way. */
  check(): void {
    const state = this.state$.value;
    assert.deepEqual(this.faults, []);
    for (const { owner } of marksIn(state)) assert.equal(owner, this.owner, 'shown to another');
    const isLocked = this.isEncrypted && this.keyUser === null;
    for (const { time } of marksIn(isLocked ? state : { unsaved: state.unsaved })) {
      assert(time > this.resetAt, 'stayed through a reset');
    }
  }

  #dispatch(reduce): void {
    const apply = () => this.state$.next(reduce(this.state$.value));
    if (this.setup.host === 'queue') queueScheduler.schedule(apply);
    else apply();
  }

  #checkWrite(): void {
    this.world.count('save');
    if (this.isEncrypted && this.keyUser !== this.store.activeUser) {
      this.faults.push(`${this.owner} was sealed with the key of ${this.keyUser}`);
    }
  }

  #checkSaved(value): void {
    if (value?.unsaved) this.faults.push('an omitted field was saved');
    const owners = new Set(marksIn(value).map(({ owner }) => owner));
    if (owners.size > 1 || owners.has('nobody')) this.faults.push(`saved: ${[...owners]}`);
  }
}
