import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BUILD_TIMEOUT, demoApi, desk, serveDemo } from './demo-support';
import { launchChromium } from './support/chromium.mjs';

const HOUR = 3_600_000;
const CODE_TTL = 30_000;
/** What is left of the code when the second visit first asks for the time. */
const LEFT = 15_000;
/** Covers the one-second steps of a `Date` header and a slow answer, but not a ttl begun again. */
const TOLERANCE = 8000;

let server, serverNow, profile, browser, problems;

beforeAll(async () => (server = await serveDemo(demoApi(() => serverNow()))), BUILD_TIMEOUT);
afterAll(() => server?.close());

beforeEach(() => {
  serverNow = () => Date.now();
  profile = mkdtempSync(join(tmpdir(), 'demo-profile-'));
  problems = [];
});
afterEach(async () => {
  await browser?.close();
  rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
});

async function visit(skew) {
  browser = await launchChromium({ profile, defaultViewport: { width: 1280, height: 900 } });
  const demo = desk(await browser.newPage(), problems);
  await demo.page.evaluateOnNewDocument((by) => {
    const RealDate = Date;
    globalThis.Date = class extends RealDate {
      static now = () => RealDate.now() + by;
      constructor(...given) {
        super(...(given.length > 0 ? given : [RealDate.now() + by]));
      }
    };
  }, skew);
  await demo.page.goto(server.url);
  return demo;
}

describe('the demo, after the browser is closed and reopened', () => {
  it.each([
    ['ahead', 2 * HOUR],
    ['behind', -2 * HOUR],
  ])(
    'gives values to their own account only, and ends a ttl on time with the clock two hours %s',
    async (_, skew) => {
      let demo = await visit(0);
      await demo.signIn('shop-north');
      await demo.press('More Till rolls');
      await demo.type('Item 1', 'an encrypted value');
      const earliestExpiry = Date.now() + CODE_TTL;
      await demo.press('New code');
      await demo.shows('output', /^\d{6}$/);
      const latestExpiry = Date.now() + CODE_TTL;
      const code = await demo.text('output');
      await demo.shows('app-save-status', 'Saved');
      await browser.close();

      // The server's clock resumes just short of the expiry, however long the browser takes.
      let shift;
      serverNow = () => Date.now() + (shift ??= earliestExpiry - LEFT - Date.now());
      demo = await visit(skew);
      await demo.shows('output', code);
      await demo.shows('output', 'No valid code');
      expect(serverNow()).toBeGreaterThan(earliestExpiry - TOLERANCE);
      expect(serverNow()).toBeLessThan(latestExpiry + TOLERANCE);

      await demo.shows('app-cart-card b', '1');
      await demo.holds('Item 1', 'an encrypted value');

      await demo.switchTo('shop-south');
      await demo.shows('app-cart-card b', '0');
      await demo.holds('Item 1', '');
      expect(await demo.everything()).not.toContain('an encrypted value');
      expect(problems).toEqual([]);
    },
  );
});
