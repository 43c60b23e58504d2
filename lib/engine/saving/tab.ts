import { exhaustMap, filter, merge, Subject, tap, type Subscription } from 'rxjs';
import type { Generations } from './generations';
import type { ItemNames } from '../../platform/backends/item-names';
import type { Device, PageEvent } from '../../platform/device/device';
import { TabChannel } from '../../platform/device/tab-channel';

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
  readonly hint$ = new Subject<unknown>();
  /** The names of the store's Web Storage entries that another document has changed, if known. */
  readonly entryChanged$ = new Subject<string[] | undefined>();
  readonly #options: TabOptions;
  #isHidden: boolean;

  constructor(options: TabOptions) {
    this.#options = options;
    this.channel = new TabChannel(options.device, options.name);
    this.#isHidden = !!options.device.startsHidden;
  }

  /** Whether the page could go without a `pagehide`, or too soon after one. */
  get mayVanish(): boolean {
    return this.#isHidden || this.locks > 0;
  }

  start(): Subscription {
    const { device, names, generations, change } = this.#options;
    const { channel } = this;
    const messages$ = channel.messages$.pipe(
      // Signing out reaches every tab, with or without `sync`.
      tap(
        (message) =>
          message.type === 'erased' &&
          generations.learn(message.user, message.generation, 'message'),
      ),
      filter(({ type }) => type === 'saved'),
    );
    const items$ = device.itemChanged$.pipe(
      filter((name) => name?.startsWith(names.prefix()) ?? true),
      tap((name) => this.#itemChanged(name)),
      // A tab that closed right after a write sent no message, and some have no channel at all.
      exhaustMap(() => device.time.after(HINT_DELAY)),
    );
    channel.listen();
    const running = device.page$.subscribe((event) => change(() => this.#follow(event)));
    running.add(merge(messages$, items$).subscribe(this.hint$));
    running.add(() => channel.close());
    return running;
  }

  #itemChanged(name: string | null): void {
    const { names, generations } = this.#options;
    const item = names.parse(name ?? '');
    if (item.kind === 'erased') generations.refresh(item.user);
    if ('key' in item) generations.refresh(item.address.user);
    if (!name || 'key' in item) this.entryChanged$.next(name ? [name] : undefined);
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
    this.hint$.next(event);
  }
}
