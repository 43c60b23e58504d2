import { setImmediate } from 'node:timers/promises';
import { createTestDevice, type StorageCall, type TestDevice } from 'rx-context-store/testing';
import type { Coverage } from './coverage';
import type { Trap } from './history';
import type { VirtualTime } from './virtual-time';

/** The faults of one open page, and its IndexedDB calls that wait for their turn. */
export class Line {
  trap: Trap | undefined;
  isStalled = false;
  isFrozen = false;
  isDead = false;
  /** How many of the next IndexedDB calls fail. */
  failures = 0;
  /** Counts the writes to Web Storage that the page meant to make and could not. */
  mishaps = 0;
  readonly waiting: { call: StorageCall; go: () => void; fail: (error: Error) => void }[] = [];
  readonly #read = new Set<string>();
  #compacting = false;

  /** Only compaction reads a commit that the page knows already. Its writes follow directly. */
  isCompaction({ method, name = '' }: StorageCall, disk: Map<string, string>): boolean {
    if (method === 'readAll') for (const known of disk.keys()) this.#read.add(known);
    if (method === 'keys') this.#compacting = false;
    if (method === 'get') this.#compacting = this.#read.has(name);
    this.#read.add(name);
    return this.#compacting;
  }

  rest(): void {
    this.#compacting = false;
  }
}

/** A test device on which IndexedDB serves one call at a time, and any call can go wrong. */
export class FaultyDevice {
  readonly device: TestDevice;
  readonly lines = new Map<object, Line>();
  messages: 'prompt' | 'lost' | 'late' | 'doubled' = 'prompt';
  /** Set when a tab may have missed a hint, and so is owed a reason to read the disk again. */
  hintWasLost = false;
  /** Whether settling ends the wait of a paced save, as the test device's `settle()` does. */
  endsWaits = true;
  /** The page that is being opened. It makes storage calls before it has a tab to be found by. */
  opening = new Line();
  /** What a trap calls to freeze a tab. */
  freezeByTrap = (tab: StorageCall['tab']) => this.freeze(tab);
  readonly #coverage: Coverage;
  #late: (() => void)[] = [];
  #quota = Infinity;

  constructor(scheduler: VirtualTime, broadcastChannel: boolean, coverage: Coverage) {
    this.#coverage = coverage;
    this.device = createTestDevice({ scheduler, broadcastChannel });
    this.device.onStorageCall = (call) => this.#intercept(call);
    this.device.onMessage = ({ deliver }) => {
      if (this.messages !== 'prompt') coverage.count(`${this.messages} message`);
      if (this.messages === 'lost') this.hintWasLost = true;
      if (this.messages === 'prompt' || this.messages === 'doubled') deliver();
      if (this.messages === 'late' || this.messages === 'doubled') this.#late.unshift(deliver);
    };
  }

  deliverLateMessages(): void {
    for (const deliver of this.#late.splice(0)) deliver();
  }

  /** A full localStorage takes no more than it holds now. Removing something makes room. */
  fillLocalStorage(full: boolean): void {
    this.#quota = full ? this.#used() : Infinity;
  }

  crash(tab: StorageCall['tab']): void {
    const line = this.#lineOf(tab);
    line.isDead = this.hintWasLost = true;
    line.mishaps++;
    tab.crash();
  }

  freeze(tab: StorageCall['tab']): void {
    this.#lineOf(tab).isFrozen = this.hintWasLost = true;
    tab.freeze();
  }

  /** Serves the pages in turn, until none that may run has a call waiting. */
  async settle(): Promise<void> {
    await this.#runPromises();
    for (let calls = 0, busy = true; busy;) {
      busy = false;
      for (const line of this.lines.values()) {
        if (line.isDead || line.isStalled || line.isFrozen) continue;
        if (line.waiting.length === 0) {
          line.rest();
          continue;
        }
        if (++calls > 5000) throw new Error('The tabs never stop calling the storage.');
        busy = true;
        this.#serve(line);
        await this.#runPromises();
      }
    }
  }

  #runPromises(): Promise<void> {
    return this.endsWaits ? this.device.settle() : setImmediate();
  }

  #lineOf(tab: object): Line {
    if (!this.lines.has(tab)) this.lines.set(tab, this.opening);
    return this.lines.get(tab) as Line;
  }

  #intercept(call: StorageCall): unknown {
    const line = this.#lineOf(call.tab);
    if (call.disk === 'indexedDB') {
      return new Promise<void>((go, fail) => line.waiting.push({ call, go, fail }));
    }
    if (!isWrite(call)) return;
    // When it is full, a removal has to come before its record, and nothing can make the two one.
    const mayCrash = this.#quota === Infinity && line.trap?.effect === 'crash';
    if (mayCrash && this.#springs(line, call, false)) {
      this.#coverage.count('crash at a Web Storage call');
      return this.crash(call.tab);
    }
    if (call.disk !== 'localStorage' || call.method !== 'set') return;
    if (this.#quota < Infinity && this.#used(call) > this.#quota) {
      line.mishaps++;
      this.#coverage.count('full localStorage');
      throw named('QuotaExceededError');
    }
    if (call.name?.includes('"spill"')) this.#coverage.count('spill');
  }

  #serve(line: Line): void {
    const [{ call, go, fail }] = line.waiting;
    const isCompaction = line.isCompaction(call, this.device.indexedDB);
    const trap = this.#springs(line, call, isCompaction);
    if (trap) this.#coverage.count(`${trap.effect} in ${isCompaction ? 'compaction' : 'a save'}`);
    if (trap?.effect === 'crash') return this.crash(call.tab);
    if (trap?.effect === 'freeze') return this.freezeByTrap(call.tab);
    if (trap?.effect === 'stall') return void (line.isStalled = true);
    if (trap?.effect === 'fail') line.failures = trap.times;
    line.waiting.shift();
    if (line.failures > 0) {
      line.failures--;
      return fail(named('UnknownError'));
    }
    if (isCompaction && call.method === 'remove') this.#coverage.count('compaction');
    go();
  }

  #springs(line: Line, call: StorageCall, isCompaction: boolean): Trap | undefined {
    const { trap } = line;
    const applies = {
      write: isWrite(call),
      indexedDB: call.disk === 'indexedDB',
      compaction: isCompaction && isWrite(call),
    };
    if (!trap || !applies[trap.on]) return undefined;
    line.trap = trap.after > 0 ? { ...trap, after: trap.after - 1 } : undefined;
    return line.trap ? undefined : trap;
  }

  /** How many characters localStorage holds, or would hold after a `set`. */
  #used({ name, text }: Partial<StorageCall> = {}): number {
    const items = new Map(this.device.localStorage);
    if (name !== undefined) items.set(name, text ?? '');
    return [...items].reduce((sum, [key, value]) => sum + key.length + value.length, 0);
  }
}

const isWrite = ({ method }: StorageCall) => method === 'set' || method === 'remove';
const named = (name: string) => Object.assign(new Error(name), { name });
