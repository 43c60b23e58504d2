import { ContextStore } from 'rx-context-store';
import { never } from '../../support/record';
import { MINUTE, virtualTime } from '../../support/virtual-time';

const define = (target: object, name: string, value: unknown) =>
  Object.defineProperty(target, name, { value, configurable: true });

it('the wait for a lock counts from the activation of a prerendered page', async () => {
  const request = (_name, { signal }) =>
    new Promise((_, reject) => signal.addEventListener('abort', reject));
  define(navigator, 'locks', { request });
  define(document, 'prerendering', true);
  const { scheduler, advance } = virtualTime(() => new Promise((done) => setTimeout(done)));
  const store = ContextStore.create({ scheduler, onLog: () => undefined });
  let code;
  store.exclusive('refresh', never, { timeout: 1000 }).catch((error) => (code = error.code));
  await advance(MINUTE);

  define(document, 'prerendering', false);
  document.dispatchEvent(new Event('prerenderingchange'));
  await advance(999);
  expect(code).toBeUndefined();
  await advance(1);
  expect(code).toBe('lock-timeout');
  await store.destroy();
});
