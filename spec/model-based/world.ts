import type { StoreEvent } from 'rx-context-store';
import { requireReasons } from './conflicts';
import { Journal } from './journal';
import type { Coverage } from './coverage';
import type { Turn } from './exclusive';
import { FaultyDevice } from './faulty-device';
import { KEYS, type Area, type Setup } from './history';
import { Model, type Write } from './model';
import { Page } from './page';
import type { Place } from './places';
import { VirtualTime } from './virtual-time';

/** An erase stamps a millisecond ahead of the clock, so a stamp can lead it by a few. */
const STAMP_LEAD = 100;

function marksIn(part: unknown): string[] {
  if (typeof part === 'string') return /^<\d+>/.exec(part) ?? [];
  return Object.values(part ?? {}).flatMap(marksIn);
}

/** A device with its open pages, beside the model of them. */
export class World {
  readonly time = new VirtualTime();
  readonly model = new Model(
    () => this.now,
    () => [this.isRotating, ...this.pages.map(({ stage }) => stage)].join(),
  );
  readonly faults: FaultyDevice;
  /** The page in each tab, dead or alive. */
  readonly pages: Page[] = [];
  readonly options: object[] = [];
  /** Where each mark was written, and by which write. */
  readonly marks = new Map<string, { place: Place; write?: Write }>();
  readonly turns: Turn[] = [];
  readonly journal = new Journal(this);
  monthsHavePassed = false;
  clockWasSetBack = false;
  isRotating = false;
  /** What went wrong where a throw would have been swallowed, such as in a subscriber. */
  readonly #complaints: string[] = [];
  #open: { write: Write; page: Page; isEarly: boolean; mishaps: number }[] = [];
  #shift = 0;
  #latestClock = 0;
  /** The true time at which the device's clock was last set forward. */
  #setForwardAt: number | undefined;

  constructor(
    readonly setup: Setup,
    readonly coverage: Coverage,
  ) {
    this.faults = new FaultyDevice(this.time, !setup.noChannel, coverage);
  }

  get deviceClock(): number {
    return this.time.now() + this.#shift;
  }

  /** The time that values expire by. */
  get now(): number {
    return this.setup.timeServer ? this.time.now() : this.deviceClock;
  }

  /** A page that opens after a jump forward cannot tell its first answer from a cached one. */
  get mayDoubtServer(): boolean {
    return this.setup.timeServer && this.#setForwardAt !== undefined;
  }

  get livePages(): Page[] {
    return this.pages.filter(({ line }) => !line.isDead);
  }

  areaAt(index: number): Area {
    return this.setup.areas[index % this.setup.areas.length];
  }

  shiftClock(ms: number): void {
    this.#latestClock = Math.max(this.#latestClock, this.deviceClock);
    this.clockWasSetBack ||= ms < 0;
    if (ms < 0) this.model.beforeClockIsSetBack(-ms);
    else this.#setForwardAt = this.time.now();
    this.#shift += ms;
    this.faults.device.shiftClock(ms);
  }

  /** Opens a page in a tab, in place of the one that was there. */
  open(slot: number, release: number): Page {
    // A page takes time to open. In no time at all, it would get the last visit's very answer with
    // the device's clock far on, which is just what a cache gives, and which it must refuse.
    if (this.setup.timeServer && this.#setForwardAt === this.time.now()) this.time.skip(1);
    const page = (this.pages[slot] = new Page(this, slot, release, this.pages[slot]));
    page.store.events$.subscribe((event: StoreEvent) => {
      try {
        this.#hear(page, event);
      } catch (error) {
        this.complain(String(error));
      }
    });
    if (this.setup.selectors) this.#watch(page);
    return page;
  }

  /** A write by `page`, whose turn among the others stays open until the page has loaded. */
  newWrite(
    page: Page,
    mishaps: number,
    isEarly: boolean,
    what: Pick<Write, 'states'> & Partial<Write>,
  ): Write {
    const from = this.model.moment();
    const { signedInAt } = page;
    const write: Write = {
      ...{ id: from, by: page, from, until: Infinity, signedInAt, clock: this.deviceClock },
      ...{ confirmedAt: Infinity, batch: [], ...what },
    };
    this.#open.push({ write, page, isEarly, mishaps });
    if (page.line.mishaps > mishaps) write.unannounced = this.#horizon();
    return write;
  }

  /** A limit that docs/guarantees.md states, for an erase that localStorage had no room to note. */
  mayShowErasedSession(page: Page, { storage, boundary }: Area): boolean {
    const isUnnoted = ({ erases, unannounced }: Write) => !!erases && unannounced !== undefined;
    const isExposed = storage === 'sessionStorage' && boundary !== 'device' && !page.isLoaded;
    return isExposed && this.model.erases.some(isUnnoted);
  }

  confirm(write: Write): void {
    write.confirmedAt = Math.min(write.confirmedAt, this.model.moment());
  }

  complain(message: string): void {
    this.#complaints.push(message);
  }

  /** Lets everything happen that needs no time to pass. */
  readonly settle = async (): Promise<void> => {
    await this.faults.settle();
    this.model.moment();
    for (const page of this.livePages) page.noticeLoading();
    this.#open = this.#open.filter(({ write, page, isEarly, mishaps }) => {
      if (isEarly && !page.isLoaded && !page.line.isDead) return true;
      write.until = isEarly ? this.model.moment() : write.from;
      if (page.line.mishaps > mishaps && !write.erases) write.unannounced = this.#horizon();
      return false;
    });
    this.journal.update();
    for (const page of this.livePages) requireReasons(this, page);
    if (this.#complaints.length > 0) throw new Error(this.#complaints[0]);
  };

  wait(ms: number): Promise<void> {
    return this.time.advance(ms, this.settle);
  }

  #horizon(): number {
    return Math.max(this.#latestClock, this.deviceClock) + STAMP_LEAD;
  }

  #hear(page: Page, event: StoreEvent): void {
    if (page.line.isDead && !this.#isSavedEviction(event)) return;
    if (event.type === 'erased' && event.user === page.user) this.#signOut(page);
    if (event.type === 'erased' && event.user === page.view?.user) page.view.isErased = true;
    if (event.type === 'error' && /damaged|callback-failed|invalid/.test(event.error.code)) {
      this.complain(`Tab ${page.slot} reported: ${event.error.message}`);
    }
    if (event.type === 'error' && event.error.code === 'conflict') {
      const key = /^Entry "(\w+)"/.exec(event.error.message)?.[1] ?? 'no key';
      page.conflicts.push(key);
      page.unexplained.push(key);
    }
    if (event.type === 'capacity' && event.level === 'full' && this.setup.budget === 'evict')
      this.#evictUnheard(page, event.storage);
    if (event.type !== 'change') return;
    const space = { ns: 'namespace', items: 'collection' }[event.namespace ?? ''] ?? 'root';
    const place = page.placeOf({ ...event, space } as Place, event.key, page.activeIdentity);
    this.#requireOwn(page, place, event.newValue);
    if (!place || event.cause !== 'evict' || event.remote) return;
    if (this.setup.budget !== 'evict') this.complain(`Tab ${page.slot} evicted ${place.id}.`);
    this.coverage.count(page.line.isDead ? 'eviction in a call that crashed' : 'eviction');
    this.#evict(page, place);
  }

  /** A call that crashes halfway tells of its evictions too late. A Web Storage may have saved them. */
  #isSavedEviction(event: StoreEvent): boolean {
    const isEviction =
      event.type === 'capacity' || (event.type === 'change' && event.cause === 'evict');
    return isEviction && ['localStorage', 'sessionStorage'].includes(event.storage);
  }

  #evict(page: Page, place: Place): void {
    for (const write of this.model.candidates(place, page)) {
      if (write.states.some(Boolean)) this.model.remove(place, write, page);
    }
  }

  /** No event tells of an eviction from a view's identity, or from the other release's namespace. */
  #evictUnheard(page: Page, storage: string): void {
    for (const { place } of this.model.places.values()) {
      if (place.storage !== storage) continue;
      if (place.id !== page.placeOf(place, place.key)?.id) this.#evict(page, place);
    }
  }

  #signOut(page: Page): void {
    const isNews = ({ erases, from, unannounced }: Write) =>
      erases === page.user && (from > page.signedInAt || unannounced !== undefined);
    if (!this.model.erases.some(isNews))
      this.complain(`Tab ${page.slot} was signed out for nothing.`);
    page.user = page.subject = null;
    page.dropKeys();
  }

  #watch(page: Page): void {
    const [area] = this.setup.areas;
    if (area.space === 'collection') return;
    for (const key of KEYS) {
      const value$ = page.api[area.space].select(area.boundary, key, { storage: area.storage });
      value$.subscribe((value: unknown) => {
        page.selected.set(key, value);
        if (!page.line.isDead)
          this.#requireOwn(page, page.placeOf(area, key, page.activeIdentity), value);
      });
    }
  }

  /** Nothing that a page is told may have been written to another place, or for another identity. */
  #requireOwn(page: Page, place: Place | undefined, value: unknown): void {
    for (const field of marksIn(value)) {
      const origin = this.marks.get(field)?.place;
      if (!origin || origin.id === place?.id) continue;
      this.complain(`Tab ${page.slot} was told ${field} of ${origin.id} at ${place?.id}.`);
    }
  }
}
