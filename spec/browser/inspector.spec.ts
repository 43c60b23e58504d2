import { join } from 'node:path';
import { bundle } from './support/bundle.mjs';
import { eventually, useSite } from './support/site';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

const site = useSite();
let script: string;

beforeAll(async () => {
  script = await bundle(join(__dirname, 'inspector/page.ts'));
});

/** A page under the strictest policy, with the inspector still closed. */
async function openPage() {
  site.routes['/inspector.js'] = script;
  site.routes['/strict'] = (_, response) =>
    response
      .writeHead(200, {
        'content-type': 'text/html; charset=utf-8',
        'content-security-policy': POLICY,
      })
      .end('<!doctype html><body><script src="/inspector.js"></script>');
  const tab = await site.open('/strict');
  await tab.run(() => store.ready());
  const { page } = tab as any;
  return {
    tab,
    page,
    /** Presses the keys, and gives the name of what then has the focus. */
    async press(...keys: string[]) {
      for (const key of keys) await page.keyboard.press(key);
      return tab.run(() => {
        const focused = root.activeElement;
        return focused.ariaLabel ?? (focused.querySelector('.key') ?? focused).textContent;
      });
    },
  };
}

it('is styled under a strict policy, in the colours of the page or else the system', async () => {
  const { tab, page, press } = await openPage();
  const background = () => getComputedStyle(root.querySelector('.frame')).backgroundColor;
  await press('Tab', 'Enter');

  await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'dark' }]);
  await eventually(tab, background).toEqual('rgb(25, 28, 39)');
  await tab.run(() => (document.documentElement.style.colorScheme = 'light'));
  await eventually(tab, background).toEqual('rgb(255, 255, 255)');

  // Only this style is refused, which also shows that the policy is in force.
  await tab.run(() => document.body.setAttribute('style', 'color: red'));
  await eventually(tab, () => violations).toEqual(['style-src-attr']);
});

it('opens, filters, reveals, deletes and closes by keyboard alone', async () => {
  const { tab, page, press } = await openPage();
  await tab.run(() => {
    for (const key of ['cart', 'code', 'coupon', 'note']) {
      store.setData('user', key, `secret ${key}`, { storage: 'secureStorageEncrypted' });
    }
  });

  expect(await press('Tab', 'Enter')).toBe('Filter entries');
  await page.keyboard.type('co');
  expect(await press('ArrowDown')).toBe('code');
  expect(await press('End')).toBe('coupon');
  expect(await press('ArrowUp', 'Enter', 'Tab', 'Tab', 'Enter')).toBe('Hide');
  expect(await tab.run(() => root.querySelector('pre').textContent)).toBe('"secret code"');

  // The focus outlasts a new row above it.
  await tab.run(() => store.setData('device', 'colour', 'red'));
  await eventually(tab, () => root.querySelectorAll('.summary').length).toEqual(3);
  expect(await press('Tab', 'Enter')).toBe('Confirm delete');
  expect(await press('Enter')).toBe('coupon');
  expect(await press('Tab')).toBe('Events');
  await tab.run(() => (store.activeUser = 'next'));
  expect(await press()).toBe('Filter entries');
  expect(await press('x', 'Escape')).toBe('Filter entries');
  expect(await press('Escape')).toBe('Inspect store');
  expect(await tab.run(() => violations)).toEqual([]);
});

it('keeps to one page of rows with 10,000 entries, and fits a narrow window', async () => {
  const { tab, page, press } = await openPage();
  await page.setViewport({ width: 320, height: 640 });
  await press('Tab', 'Enter');
  await tab.run(() => {
    for (let n = 0; n < 10_000; n++) store.setData('user', `${'long'.repeat(20)}:${n}`, { n });
  });

  const total = () => root.querySelector('.total').textContent;
  await eventually(tab, total).toEqual('1–50 of 10,000');
  expect(await tab.run(() => root.querySelectorAll('*').length)).toBeLessThan(1000);
  await press('ArrowDown', 'Enter');
  const tooWide = () =>
    [...root.querySelectorAll('.frame, .scroller')].filter(
      (one) => one.scrollWidth > one.clientWidth,
    ).length;
  expect(await tab.run(tooWide)).toBe(0);

  await press('ArrowUp');
  await page.keyboard.type(':9999');
  expect(await tab.run(total)).toBe('1 entry');
});
