import type { AnyContextStore, AnyDataApi, StorageOptions } from '../../api';
import type { Fields } from '../../model/kinds';
import type { Port } from '../../store/port';

/** Readable at once, so that the user is known as the session is made. */
export const SHARED = { storage: 'localStorage' } as const;
export const OWN = { storage: 'sessionStorage' } as const;
/** Has a copy of each end. localStorage may be full, and browsers write it to the disk late. */
export const SPARE = { storage: 'secureStorage' } as const;

/** The entries of the session's namespace, for any user, whoever is active. */
export class SessionEntries {
  readonly space: AnyDataApi;
  readonly #store: AnyContextStore;
  readonly #port: Port;

  constructor(store: AnyContextStore, port: Port) {
    this.space = store.namespace('rxcs:session', { defaultTtl: null });
    this.#store = store;
    this.#port = port;
  }

  /** A time is kept as its distance from the envelope's, which the store corrects if it is an estimate. */
  toSaved(ago: number): Fields {
    // `isGuess` is the name under which releases store it.
    return { ago, isGuess: !this.#port.clock.isConfirmed() };
  }

  time(user: string, name: string): { time: number; isEstimate: boolean; updatedAt: number } {
    const envelope = this.#of(user).getDataMetadata('user', name, SHARED);
    const { ago, isGuess } = Object(envelope?.data) as Fields;
    const updatedAt = Date.parse(envelope?.updatedAt ?? '');
    return { time: updatedAt - Number(ago), isEstimate: !!isGuess, updatedAt };
  }

  #of(user: string): AnyDataApi {
    return this.#store.activeUser === user ? this.space : this.space.forIdentity({ user });
  }

  /** An entry of `user`, or with `null` of the device. */
  get(user: string | null, name: string, where: StorageOptions = SHARED): unknown {
    if (where === SPARE && !this.#port.disks.isLoaded()) return undefined;
    if (user === null) return this.space.getData('device', name, where);
    return this.#of(user).getData('user', name, where);
  }

  set(user: string | null, name: string, value: unknown, where: StorageOptions = SHARED): void {
    if (user === null) this.space.setData('device', name, value, where);
    else this.#of(user).setData('user', name, value, where);
  }
}
