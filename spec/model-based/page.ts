import { of } from 'rxjs';
import type { Identity } from 'rx-context-store';
import { gzip } from 'rx-context-store/compression';
import type { TestTab } from 'rx-context-store/testing';
import { EarlyWrites } from './early';
import { Line } from './faulty-device';
import type { Area } from './history';
import type { Witness, Write } from './model';
import type { Api, Place } from './places';
import { migrate, schema } from './values';
import type { World } from './world';

export const MAX_SIZE = 700;

/** Whom calls are made for: the store's active identity, or the one that a view is pinned to. */
export interface Caller extends Identity {
  readonly api: Api;
  readonly signedInAt: number;
  secret: string | null;
  isErased?: boolean;
}

/** One page load in a tab: the real store, and what the model expects of it. */
export class Page implements Witness, Caller {
  readonly line = new Line();
  readonly tab: TestTab;
  readonly store: any;
  readonly api: Api;
  readonly openedAt: number;
  syncedAt: number;
  signedInAt = 0;
  readonly seen = new Set<Write>();
  user: string | null = null;
  subject: string | null = null;
  secret: string | null = null;
  /** Its writes that `flush()`, or leaving the page, would confirm. */
  readonly written: { write: Write; needsLoad: boolean }[] = [];
  /** The last value of each selector, by area and key. */
  readonly selected = new Map<string, unknown>();
  /** A view of the identity before the last sign-in. */
  view: Caller | undefined;
  /** To be run after each step, until the page has loaded. */
  readonly whileLoading: (() => void)[] = [];
  /** Updates that it was left with before loading. Its later writes were copied without them. */
  readonly overtaken = new Set<Write>();
  readonly early = new EarlyWrites();
  /** The key of each conflict that it has reported, and of those that are yet to be judged. */
  readonly conflicts: string[] = [];
  readonly unexplained: string[] = [];
  /** A key space that no history writes to or clears, so only loading tells that it is empty. */
  readonly #untouched: any;
  readonly #world: World;
  isLoaded = false;
  status = '';

  constructor(
    world: World,
    readonly slot: number,
    readonly release: number,
    previous?: Page,
  ) {
    const { faults, model, setup, time } = world;
    this.#world = world;
    this.openedAt = this.syncedAt = model.moment();
    model.hasUpgraded ||= release > 1;
    faults.opening = this.line;
    // A reload opens the page with the same options object, so a new release changes it in place.
    const options = Object.assign((world.options[slot] ??= {}), {
      entries: Object.fromEntries(
        ['device', 'user', 'subject'].map((name) => [
          name,
          { doc: { schema, version: release, migrate } },
        ]),
      ),
      onLog: () => undefined,
      ...(setup.compression && { compression: gzip() }),
      ...(setup.budget && { maxSize: MAX_SIZE, onFull: setup.budget }),
      ...(setup.timeServer && {
        timeServerUrls: ['/time'],
        onRequestServerTime: () => of(new Date(time.now())),
      }),
    });
    this.tab = previous ? previous.tab.reload() : faults.device.openTab(options);
    this.store = this.tab.store;
    this.api = this.#apiOf(this.store);
    this.#untouched = this.store.namespace('untouched');
    this.store.status$.subscribe((status: string) => (this.status = status));
  }

  pin(): void {
    const { user, subject, secret, signedInAt } = this;
    this.view = { user, subject, secret, signedInAt, api: this.#apiOf(this.store.forIdentity()) };
  }

  dropKeys(): void {
    this.secret = null;
    if (this.view) this.view.secret = null;
  }

  /** What the store itself says. It differs from what is expected only amid a change. */
  get activeIdentity(): Identity {
    return { user: this.store.activeUser, subject: this.store.activeSubject };
  }

  /** Changes when it is opened, has loaded, is left or dies. */
  get stage(): string {
    const { openedAt, isLoaded, line, overtaken, early } = this;
    return [openedAt, isLoaded, line.isDead, overtaken.size, early.keptExpiries.size].join();
  }

  /** It has something to save, and neither a storage call under way nor a fault to sit out. */
  get isWaitingToSave(): boolean {
    const { isDead, isFrozen, waiting } = this.line;
    return this.status === 'saving' && !isDead && !isFrozen && waiting.length === 0;
  }

  /** `ready()` also resolves when loading fails, so this asks about a key instead. */
  noticeLoading(): void {
    if (this.isLoaded) return;
    for (const task of this.whileLoading) task();
    this.isLoaded = this.#untouched.getEntryInfo('device', 'any').state !== 'loading';
    if (this.isLoaded) this.early.runAgain(this.#world, this);
  }

  /** `undefined` while the identity that the boundary needs is missing. */
  placeOf(area: Area, key: string, identity: Identity = this): Place | undefined {
    const { storage, boundary, space } = area;
    const user = boundary === 'device' ? null : identity.user;
    const subject = boundary === 'subject' ? identity.subject : null;
    if (boundary !== 'device' && (user === null || (boundary === 'subject' && subject === null))) {
      return undefined;
    }
    const namespaceVersion = space === 'namespace' ? this.release : 0;
    const owner = { memory: `page ${this.openedAt}`, sessionStorage: `tab ${this.slot}` }[
      storage as string
    ];
    const id = [storage, owner, user, subject, space, namespaceVersion, key]
      .filter(Boolean)
      .join('/');
    return { storage, boundary, space, id, key, user, namespaceVersion };
  }

  #apiOf(root: any): Api {
    return { root, namespace: root.namespace('ns', { version: this.release }), collections: {} };
  }
}
