import { exhaustMap, filter, merge, Subject, tap, type Subscription } from 'rxjs';
import type { PageEvent } from '../../platform/device/device';
import { TabChannel } from '../../platform/device/tab-channel';
import type { Platform } from '../../platform/platform';

/** How long a changed localStorage item waits for the message that usually comes with it. */
const HINT_DELAY = 500;

type Surroundings = Pick<Platform, 'device' | 'name' | 'names'>;

/** This tab among the others: what it hears from them, and how the page comes and goes. */
export class Tab {
  /** From `pagehide` until the page is shown again. */
  hasLeft = false;
  /** A hidden page may be frozen, so this holds until a shown one has begun to catch up. */
  isHidden: boolean;
  /** How many locks are held. Their next holder must get all that was written under them. */
  locks = 0;
  readonly channel: TabChannel;
  /** Emits when the page is hidden or left. */
  readonly leaving$ = new Subject<void>();
  /** Emits when the page is shown again, is resumed or goes online. */
  readonly wake$ = new Subject<void>();
  /** Emits when another tab may have saved something. */
  readonly hint$ = new Subject<unknown>();
  /** The name of a Web Storage item of the store that another document has changed, or `null` for any. */
  readonly itemChanged$ = new Subject<string | null>();
  readonly #surroundings: Surroundings;
  readonly #change: (work: () => void) => void;

  constructor(surroundings: Surroundings, change: (work: () => void) => void) {
    this.#surroundings = surroundings;
    this.#change = change;
    this.channel = new TabChannel(surroundings.device, surroundings.name);
    this.isHidden = !!surroundings.device.startsHidden;
  }

  /** Whether the page could go without a `pagehide`, or too soon after one. */
  get mayVanish(): boolean {
    return this.isHidden || this.locks > 0;
  }

  start(): Subscription {
    const { device, names } = this.#surroundings;
    const { channel } = this;
    const messages$ = channel.messages$.pipe(filter(({ type }) => type === 'saved'));
    const items$ = device.itemChanged$.pipe(
      filter((name) => name?.startsWith(names.prefix()) ?? true),
      tap((name) => this.itemChanged$.next(name)),
      // A tab that closed right after a write sent no message, and some have no channel at all.
      exhaustMap(() => device.time.after(HINT_DELAY)),
    );
    channel.listen();
    const running = device.page$.subscribe((event) => this.#change(() => this.#follow(event)));
    running.add(merge(messages$, items$).subscribe(this.hint$));
    running.add(() => channel.close());
    return running;
  }

  #follow(event: PageEvent): void {
    if (event === 'hidden' || event === 'left') {
      this.isHidden = true;
      this.hasLeft ||= event === 'left';
      this.leaving$.next();
      if (this.hasLeft) this.channel.close();
      return;
    }
    if (event === 'shown') {
      this.hasLeft = false;
      this.channel.listen();
    }
    // A page in the back-forward cache gets no `storage` events.
    this.itemChanged$.next(null);
    this.hint$.next(event);
    if (event === 'shown') this.isHidden = false;
    this.wake$.next();
  }
}
