import { NEVER } from 'rxjs';
import { createSession } from 'rx-context-store/session';
import { createTestDevice } from 'rx-context-store/testing';
import { VirtualTime } from '../../model-based/virtual-time';

export const SEALED = { storage: 'secureStorageEncrypted' } as const;
export const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
export const keyOf = (user: string) => `the secret of ${user}`;

/** A test device on virtual time. `logs` has the code of all that its stores log. */
export function virtualDevice(options = {}) {
  const time = new VirtualTime();
  const device = createTestDevice({ scheduler: time, ...options });
  const logs: string[] = [];
  return {
    time,
    device,
    logs,
    openTab: (storeOptions = {}) =>
      device.openTab({ onLog: (level, message, error) => logs.push(error.code), ...storeOptions }),
    async advance(ms = 0) {
      await device.settle();
      await time.advance(ms, () => device.settle());
    },
  };
}

/** Calls that the test answers when it likes. */
export function pendingCalls() {
  const calls = [];
  const call = (request) =>
    new Promise((resolve, reject) => calls.push({ ...request, resolve, reject }));
  return { calls, call };
}

/** A device whose tabs each have a session. `server.answer` is what `fetchKey` does. */
export function sessionDevice(options = {}, storeOptions = {}) {
  const world = virtualDevice();
  const server = { requests: [], answer: async ({ user }): Promise<any> => keyOf(user) };
  const fetchKey = (request) => (server.requests.push(request), server.answer(request));

  function start(tab) {
    const session = createSession(tab.store, { fetchKey, activity$: NEVER, ...options });
    const statuses = [];
    session.state$.subscribe(({ status }) => statuses.at(-1) === status || statuses.push(status));
    return { tab, store: tab.store, session, statuses };
  }
  const settled = async (page) => (await world.advance(), page);
  const open = () => settled(start(world.openTab(storeOptions)));

  return {
    ...world,
    server,
    start,
    open,
    reload: (page) => settled(start(page.tab.reload())),
    /** A tab where ada has signed in, and saved a plain cart and a sealed token. */
    async signedIn() {
      const page = await open();
      await page.session.signIn({ user: 'ada', key: keyOf('ada') });
      page.store.setData('user', 'cart', ['tea']);
      page.store.setData('user', 'token', 'abc', SEALED);
      return settled(page);
    },
  };
}

/** The status, with the reason if it is locked. */
export const statusOf = ({ session: { state } }) =>
  state.reason ? `${state.status}: ${state.reason}` : state.status;

export const tokenOf = ({ store }) =>
  store.isEncryptionKeySet ? store.getData('user', 'token', SEALED) : 'no key';
