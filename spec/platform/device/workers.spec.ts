/** @jest-environment node */
import { ContextStore } from 'rx-context-store';
import { realDevice } from '../../../lib/platform/device/real-device';
import { createLog } from '../../support/record';

const importScripts = () => undefined;

afterEach(() => {
  for (const name of ['importScripts', 'location']) Reflect.deleteProperty(globalThis, name);
});

it('a Cloudflare Worker that has importScripts counts as a server', async () => {
  Object.assign(globalThis, { importScripts });
  const log = createLog();
  const store = ContextStore.create({ timeServerUrls: ['/time'], onLog: log.onLog });
  store.setData('device', 'a', 1);

  expect([await store.flush(), log.entries]).toEqual([true, []]);
});

it("a browser's worker does not", () => {
  Object.assign(globalThis, { importScripts, location: {} });

  expect(realDevice().isBrowser).toBe(true);
});
