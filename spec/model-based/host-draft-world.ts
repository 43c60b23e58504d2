import assert from 'node:assert/strict';
import { FaultyDevice, Line } from './faulty-device';
import { DraftPage, fromText, GUEST, textsIn, toText } from './host-draft-page';
import { KEYS, USERS } from './host-history';
import { keyOf } from './host-page';
import { VirtualTime } from './virtual-time';

const REFUSALS = ['no-identity', 'no-key', 'invalid-path', 'invalid-value', 'callback-failed'];

/** One or two tabs with a draft each. Only one tab alone is sure to lose nothing to the other. */
export class DraftWorld {
  readonly #time = new VirtualTime();
  readonly #faulty: FaultyDevice;
  readonly #pages: DraftPage[] = [];
  readonly #refusals: string[] = [];
  /** The texts that have reached the disk, and whose each is. */
  readonly #confirmed = new Map<string, string>();
  /** All typed texts, less those that their user has replaced or discarded. */
  readonly #wanted = new Set<string>();
  /** The user who has got each text of a guest. */
  readonly #heirs = new Map<string, string>();
  /** The items that a guest has saved, until someone signs in. */
  #unclaimed: string[] = [];
  #ticks = 0;

  constructor(
    readonly setup,
    readonly count: (name: string) => void,
  ) {
    this.#faulty = new FaultyDevice(this.#time, true, { count } as any);
    const onLog = (_, message, error) =>
      REFUSALS.includes(error?.code) && this.#refusals.push(message);
    while (this.#pages.length < setup.tabs) {
      const user = setup.guest ? null : USERS[0];
      this.#pages.push(this.#open(() => this.#faulty.device.openTab({ onLog }), user));
    }
  }

  async play(tab: number, step): Promise<void> {
    const index = tab % this.#pages.length;
    const page = this.#pages[index];
    const line = this.#faulty.lines.get(page.tab);
    if (step.type === 'inRound') {
      const calls = () => step.calls.forEach((call) => this.#call(page, call, true));
      page.store.select('device', 'x', { storage: 'memory' }).subscribe(calls).unsubscribe();
    } else if (step.type === 'wait') await this.#wait(step.ms);
    else if (step.type === 'stall') line.isStalled = step.isStalled;
    else if (step.type === 'fail') line.failures = step.times;
    else if (step.type === 'messages') this.#faulty.messages = step.mode;
    else if (step.type === 'reload') {
      const user = page.store.activeUser;
      if (step.crashes) this.#faulty.crash(page.tab);
      if (step.crashes) this.count('crash');
      else page.tab.close();
      line.isDead = true;
      this.#pages[index] = this.#open(() => page.tab.reload(), user);
    } else this.#call(page, step);
    // A user who comes and goes within one round is never announced, and so gets no guest's copy.
    const heir = page.store.activeUser;
    if (heir !== null)
      for (const text of this.#unclaimed.splice(0)) this.#confirmed.set(text, heir);
    this.#check();
  }

  /** Mends the device. Each user then opens each draft, and must find all that they have saved. */
  async end(): Promise<void> {
    this.#faulty.messages = 'prompt';
    for (const line of this.#faulty.lines.values()) {
      Object.assign(line, { isStalled: false, failures: 0 });
    }
    await this.#wait(120_000);
    const [page] = this.#pages;
    for (const user of USERS) {
      for (const key of KEYS) {
        this.#call(page, { type: 'switch', user, withKey: true });
        for (const call of [{ type: 'open', key }, { type: 'load' }]) this.#call(page, call);
        await this.#wait(6000);
        this.#call(page, { type: 'restore' });
        this.#check();
        assert.match(page.draft.status(), /empty|active/);
        if (this.setup.tabs > 1) continue;
        for (const [text, owner] of this.#confirmed) {
          if (owner !== user || fromText(text).key !== key || !this.#wanted.has(text)) continue;
          assert(textsIn(page.state$.value).includes(text), `lost: ${text}`);
          this.count('saved text found again');
        }
      }
    }
  }

  #open(openTab: () => any, user: string | null): DraftPage {
    const line = (this.#faulty.opening = new Line());
    const tab = openTab();
    this.#faulty.lines.set(tab, line);
    tab.store.activeUser = user;
    const page = new DraftPage(tab, this.setup);
    this.#call(page, { type: 'request' });
    this.#call(page, { type: 'setKey' });
    return page;
  }

  #call(page: DraftPage, { type, field, user, key, withKey }: any, isInRound = false): void {
    const { store, draft, owner } = page;
    if (type === 'type') this.#type(page, field, isInRound);
    if (type === 'open' && key !== page.key) {
      // A record for the last key would pass for the next one's, so the app cancels its request.
      Object.assign(page, { key, request: undefined });
      draft.follow();
    }
    if (type === 'request' || type === 'load') page.ask();
    if (type === 'answer' && page.request && page.request.owner !== owner)
      this.count('late record');
    if (type === 'answer' || type === 'load') page.answer(String(++this.#ticks));
    if (type === 'restore' && draft.status() === 'offered') this.count('offer restored');
    if (type === 'restore') draft.accept();
    if (type === 'clear') {
      this.#discard(owner, (text) => text.key === page.key);
      draft.clear();
    }
    if (type === 'switch') this.#switchTo(page, user, isInRound);
    if (store.activeUser === null) return;
    if (type === 'setKey' || withKey) store.setEncryptionKey(keyOf(store.activeUser));
    if (type === 'lock') store.revokeEncryptionKey();
    if (type === 'erase') {
      this.count('erase');
      this.#discard(owner, () => true);
      if (!page.record || isInRound) page.request = undefined;
      void store.eraseUser();
    }
  }

  #switchTo(page: DraftPage, user: string | null, isInRound: boolean): void {
    // A request that has given no record yet is cancelled, as a resource does it.
    if (!page.record || isInRound) page.request = undefined;
    if (user !== null && user !== page.store.activeUser) page.store.revokeEncryptionKey();
    page.store.activeUser = user;
  }

  #type(page: DraftPage, field: string, isInRound: boolean): void {
    const { owner, key, draft } = page;
    const status = draft.status();
    this.count(`typing while ${status}`);
    if (field !== 'items' && (status !== 'waiting' || isInRound)) {
      this.#discard(owner, (text) => text.key === key && text.field === field);
    }
    const text = toText({ kind: 'typed', owner, key, field, time: String(++this.#ticks) });
    this.#wanted.add(text);
    page.type(field, text);
    const isSaved = !isInRound && draft.status() === 'active';
    if (owner === GUEST && field === 'items' && isSaved) this.#unclaimed.push(text);
  }

  #discard(owner: string, covers: (text) => boolean): void {
    for (const text of this.#wanted) {
      const holder = this.#confirmed.get(text) ?? this.#heirs.get(text) ?? fromText(text).owner;
      if (holder === owner && covers(fromText(text))) this.#wanted.delete(text);
    }
  }

  async #wait(ms: number): Promise<void> {
    for (const page of this.#pages) {
      const { owner } = page;
      const texts = this.#saved(page);
      void page.store.flush().then((isSaved) => {
        if (isSaved) for (const text of texts) this.#confirmed.set(text, owner);
      });
    }
    this.#faulty.deliverLateMessages();
    await this.#faulty.settle();
    await this.#time.advance(ms, () => this.#faulty.settle());
  }

  #saved({ store, key }: DraftPage): string[] {
    let value;
    const entry$ = store.selectEntry('user', key, { storage: this.setup.storage });
    entry$.subscribe((now) => (value = now.value)).unsubscribe();
    return textsIn(value);
  }

  #check(): void {
    assert.deepEqual(this.#refusals, []);
    for (const page of this.#pages) {
      for (const texts of [textsIn(page.state$.value), this.#saved(page)]) {
        assert.equal(new Set(texts).size, texts.length, `merged twice: ${texts}`);
        for (const text of texts) this.#checkText(page, text);
      }
    }
  }

  #checkText({ owner, key }: DraftPage, text: string): void {
    const from = fromText(text);
    assert.equal(from.key, key, `under another key: ${text}`);
    if (from.kind === 'record') this.count('record shown');
    if (from.owner !== GUEST) return assert.equal(from.owner, owner, `given to another: ${text}`);
    // What the server tells a guest is no secret.
    if (from.kind === 'record') return;
    if (owner !== GUEST && !this.#heirs.has(text)) {
      this.#heirs.set(text, owner);
      this.count('guest merged');
    }
    // A tab may not have heard yet that a copy in localStorage has been handed over.
    if (owner === GUEST && this.setup.tabs > 1) return;
    assert.equal(this.#heirs.get(text) ?? GUEST, owner, `a guest's text went to two: ${text}`);
  }
}
