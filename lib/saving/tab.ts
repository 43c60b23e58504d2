import { exhaustMap, filter, merge, Subject, Subscription } from 'rxjs';
import type { Generations } from '../backends/generations';
import type { ItemNames } from '../backends/item-names';
import type { Device, PageEvent } from '../model/device';
import { TabChannel } from '../tabs/tab-channel';

/** How long a changed localStorage item waits for the message that usually comes with it. */
const HINT_DELAY = 500;

export interface TabOptions {
  readonly device: Device;
  readonly name: string;
  readonly names: ItemNames;
  readonly generations: Generations;
  readonly change: (work: () => void) => void;
}

/** This tab among the others: what it hears from them, and how the page comes and goes. */
export class Tab {
  /** From `pagehide` until the page is shown again. */
  hasLeft = false;
  /** How many locks are held. Their next holder must get all that was written under them. */
  locks = 0;
  readonly channel: TabChannel;
  /** Emits when the page is hidden or left. */
  readonly leaving$ = new Subject<void>();
  /** Emits when the page is shown again, is resumed or goes online. */
  readonly wake$ = new Subject<void>();
  /** Emits when another tab may have saved something. */
  readonly hint$ = new Subject<void>();
  /** The name of each of the store's Web Storage entries that another document changes, if known. */
  readonly entryChanged$ = new Subject<string | undefined>();
  readonly #options: TabOptions;
  #isHidden: boolean;

  constructor(options: TabOptions) {
    this.#options = options;
    this.channel = new TabChannel(options.device, options.name);
    this.#isHidden = options.device.startsHidden;
  }

  /** Whether the page could go without a `pagehide`, or too soon after one. */
  get mayVanish(): boolean {
    return this.#isHidden || this.locks > 0;
  }

  start(): Subscription {
    const { device, names, generations, change } = this.#options;
    const { channel } = this;
    const items$ = device.itemChanged$.pipe(filter((name) => name.startsWith(names.prefix())));
    const running = new Subscription(() => channel.close());
    channel.listen();
    running.add(device.page$.subscribe((event) => change(() => this.#follow(event))));
    running.add(items$.subscribe((name) => this.#itemChanged(name)));
    running.add(device.storageCleared$?.subscribe(() => this.entryChanged$.next(undefined)));
    running.add(
      channel.messages$.subscribe((message) => {
        // Signing out reaches every tab, with or without `sync`.
        if (message.type === 'erased') {
          generations.learn(message.user, message.generation, 'message');
        }
      }),
    );
    running.add(
      merge(
        channel.messages$.pipe(filter(({ type }) => type === 'saved')),
        // A tab that closed right after a write sent no message, and some have no channel at all.
        items$.pipe(exhaustMap(() => device.time.after(HINT_DELAY))),
      ).subscribe(() => this.hint$.next()),
    );
    return running;
  }

  #itemChanged(name: string): void {
    const { names, generations } = this.#options;
    const item = names.parse(name);
    if (item.kind === 'erased') generations.refresh(item.user);
    if (!('key' in item)) return;
    generations.refresh(item.address.user);
    this.entryChanged$.next(name);
  }

  #follow(event: PageEvent): void {
    if (event === 'hidden' || event === 'left') {
      this.#isHidden = true;
      this.hasLeft ||= event === 'left';
      this.leaving$.next();
      if (this.hasLeft) this.channel.close();
      return;
    }
    if (event === 'shown') {
      this.#isHidden = this.hasLeft = false;
      this.channel.listen();
    }
    // An erase takes effect at once, before a page that is back from the cache is painted.
    this.#options.generations.refreshAll();
    // A page in that cache gets no `storage` events.
    this.entryChanged$.next(undefined);
    this.wake$.next();
    this.hint$.next();
  }
}
