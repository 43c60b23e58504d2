import { BUILD_TIMEOUT, demoApi, desk, serveDemo } from './demo-support';
import { launchChromium } from './support/chromium.mjs';
import { until } from './support/until';

let server, api, serverShift, requests, browser, context, problems, demo;

beforeAll(async () => {
  server = await serveDemo((request, response) => {
    requests.push(`${request.method} ${request.url}`);
    return api(request, response);
  });
  browser = await launchChromium({ defaultViewport: { width: 1440, height: 900 } });
}, BUILD_TIMEOUT);
afterAll(() => Promise.all([browser?.close(), server?.close()]));

beforeEach(async () => {
  serverShift = 0;
  api = demoApi(() => Date.now() + serverShift);
  requests = [];
  problems = [];
  context = await browser.createBrowserContext();
  demo = desk(await context.newPage(), problems);
  await demo.page.goto(server.url);
  await demo.shows('main', 'Sign in');
});
afterEach(async () => {
  await context.close();
  expect(problems).toEqual([]);
});

async function openSecondTab() {
  await demo.press('Open a second tab');
  const opened = await context.waitForTarget(
    (target) => target.url().startsWith(server.url) && target !== demo.page.target(),
  );
  return desk(await opened.page(), problems);
}

const count = (request) => requests.filter((one) => one === request).length;

/** Chromium itself logs each answer that is an error. */
async function expectFailedRequest(status) {
  await until(() => expect(problems).toEqual([expect.stringContaining(`status of ${status}`)]));
  problems.length = 0;
}

describe('the demo', () => {
  it('guards the desk, refuses a wrong password, and shows the real source', async () => {
    expect(demo.page.url()).toBe(`${server.url}/sign-in`);
    await demo.shows('main', 'await this.session.signIn({ user });');
    await demo.type('user', 'shop-north');
    await demo.enterPassword('south-demo');
    await demo.shows('main', 'The account or the password is wrong.');
    await expectFailedRequest(401);

    await demo.signIn('shop-north');
    await until(async () => {
      const sources = await demo.page.$$eval('pre', (all) => all.map((pre) => pre.innerText));
      expect(sources).toEqual(
        [
          ...['injectDraft(', "ttl: '7d'", 'withContextStore(', 'injectCached(', "ttl: '1d'"],
          ...['injectData(', "ttl: '30s'", 'provideSession(', 'session.lock()'],
        ].map((code) => expect.stringContaining(code)),
      );
    });
  });

  it('keeps the theme for the device, the cart for the account, drafts for the customer', async () => {
    await demo.signIn('shop-north');
    await demo.choose('dark');
    await demo.press('More Till rolls');
    await demo.type('Item 1', 'For A');
    await demo.choose('Customer B');
    await demo.holds('Item 1', '');
    await demo.type('Item 1', 'For B');
    await demo.type('Quantity 1', '5');
    await demo.page.keyboard.press('Backspace');
    await demo.shows('app-save-status', 'Saved');

    await demo.page.reload();
    await demo.holds('Item 1', 'For B');
    await demo.holds('Quantity 1', '');
    await demo.shows('app-cart-card b', '1');
    await demo.shows('table', /shop-north\nCustomer B\s+draft\s+\w+ \d+, [\d:]+\s+sealed/);
    await demo.shows(
      'table',
      /shop-north\s+cart\s+never\s+(last edit: set counts\.Till rolls 1|{"counts":{"Till rolls":1}})/,
    );
    await demo.shows('table', /device\s+theme\s+never\s+"dark"/);
    expect(await demo.text('table')).not.toMatch(/For [AB]|Price list|rxcs/);

    await demo.switchTo('shop-south');
    await demo.holds('Item 1', '');
    await demo.shows('app-cart-card b', '0');
    expect(await demo.everything('main')).not.toContain('shop-north');
    expect(await demo.page.$eval('html', (html) => html.dataset.theme)).toBe('dark');

    await demo.switchTo('shop-north');
    await demo.holds('Item 1', 'For A');
    await demo.press('Discard');
    await demo.holds('Item 1', '');
    await demo.lacks('table', /shop-north\nCustomer A/);
    await demo.page.locator('[name=internal]').click();
    await demo.shows('table', /rxcs:session\/user\s+never\s+"shop-north"/);
  });

  it('edits rows in two tabs, asks once for the orders, and shows markup as text', async () => {
    const markup = '<b>Pens</b>';
    const second = await openSecondTab();
    await second.shows('main', 'Sign in');
    await demo.signIn('shop-north');
    await second.shows('app-orders-card', 'Requests to the server: 1');

    await demo.type('Item 1', 'Ink');
    await demo.press('Add a row');
    await demo.press('Place order');
    await demo.shows('app-draft-card', 'Name an item');
    await second.type('Item 2', markup);
    await second.type('Quantity 2', '3');
    await second.press('Remove row 1');
    await demo.holds('Item 1', markup);
    await demo.holds('Quantity 1', '3');
    await demo.shows('app-event-log', 'subject/draft (other tab)');
    await second.page.reload();
    await second.shows('app-orders-card', 'Requests to the server: 1');

    await demo.press('Place order');
    for (const tab of [demo, second]) {
      await tab.shows('app-orders-card', `3 × ${markup}`);
      await tab.holds('Item 1', '');
    }
    expect(count('GET /api/orders?user=shop-north')).toBe(2);

    await second.press('More Paper bags');
    await demo.press('Order the cart');
    await second.shows('app-orders-card', '1 × Paper bags');
    await second.shows('app-cart-card', /Paper bags\s+−\s+0/);
  });

  it('warns when idle, locks both tabs, and unlocks with the password only', async () => {
    await demo.signIn('shop-north');
    await demo.type('Item 1', 'buried');
    const second = await openSecondTab();
    await second.holds('Item 1', 'buried');
    async function pass(ms) {
      serverShift += ms;
      for (const { page } of [demo, second]) {
        await page.evaluate((by) => {
          const { now } = Date;
          Date.now = () => now() + by;
        }, ms);
      }
    }

    await pass(91_000);
    await second.shows('app-idle-warning', /about to lock\.\s+[12]?\d s left/);
    await second.page.keyboard.press('Shift');
    await demo.lacks('main', 'about to lock');

    await pass(121_000);
    await second.shows('main', 'Nobody was here');
    await demo.shows('main', 'Nobody was here');
    await until(() => expect(count('DELETE /api/session?user=shop-north')).toBe(2));
    await demo.enterPassword('wrong');
    await demo.shows('main', 'The account or the password is wrong.');
    await expectFailedRequest(401);
    expect(await demo.everything()).not.toMatch(/buried|Price list/);

    await demo.unlock('shop-north');
    await demo.holds('Item 1', 'buried');
    await second.holds('Item 1', 'buried');
  });

  it('keeps its data while the server fails, and locks when the server refuses', async () => {
    await demo.signIn('shop-north');
    await demo.type('Item 1', 'Ink');
    api = (_, response) => response.writeHead(503).end();
    await demo.press('Refresh');
    await demo.shows('app-orders-card', /Price list.*could not be updated/s);
    await expectFailedRequest(503);

    // A restarted server has forgotten the cookie.
    api = demoApi();
    await demo.press('Place order');
    await demo.shows('main', 'Locked');
    await expectFailedRequest(401);
    await demo.unlock('shop-north');
    await demo.holds('Item 1', 'Ink');
  });

  it('signs out of both tabs, and erases that account alone', async () => {
    await demo.signIn('shop-south');
    await demo.type('Item 1', 'stays');
    await demo.switchTo('shop-north');
    await demo.type('Item 1', 'goes');
    await demo.shows('table', /shop-north\nCustomer A\s+draft/);
    const second = await openSecondTab();
    await second.holds('Item 1', 'goes');

    await second.press('Sign out and delete drafts');
    await second.shows('main', 'Sign in');
    await demo.shows('main', 'Sign in');
    await demo.lacks('table', 'shop-north');
    await until(() => expect(requests).toContain('DELETE /api/session?user=shop-north'));

    await demo.page.reload();
    await demo.signIn('shop-south');
    await demo.holds('Item 1', 'stays');
  });

  it.each([
    ['2 h fast', 2],
    ['2 h slow', 22],
  ])('keeps the code counting down when the device clock is set %s', async (skew, hours) => {
    await demo.signIn('shop-north');
    await demo.press('New code');
    await demo.shows('output', /^\d{6}$/);
    const code = await demo.text('output');

    await demo.choose(skew);
    await until(async () => {
      const [device, store] = await demo.page.$$eval('time', (times) =>
        times.map((time) => Date.parse(`2000-01-01T${time.textContent}Z`) / 3_600_000),
      );
      expect(Math.round(device - store + 24) % 24).toBe(hours);
    });
    await demo.shows('output', code);
    await demo.shows('[role=timer]', /^[12]?\d s left$/);
  });

  it('works by keyboard alone', async () => {
    const { keyboard } = demo.page;
    const focused = () =>
      demo.page.evaluate(() => {
        const { ariaLabel, name, innerText } = document.activeElement;
        return ariaLabel || name || innerText;
      });
    async function tabTo(name) {
      for (let i = 0; i < 50 && (await focused()) !== name; i++) await keyboard.press('Tab');
      expect(await focused()).toBe(name);
    }

    await tabTo('user');
    await keyboard.type('shop-north');
    await tabTo('password');
    await keyboard.type('north-demo\n');
    await demo.shows('main', 'Order form');
    await tabTo('Item 1');
    await keyboard.type('Ink');
    await tabTo('Quantity 1');
    await keyboard.type('2\n');
    await demo.shows('app-orders-card', '2 × Ink');
    await tabTo('New code');
    await keyboard.press('Enter');
    await demo.shows('output', /^\d{6}$/);
    await tabTo('Lock now');
    await keyboard.press('Enter');
    await until(async () => expect(await focused()).toBe('password'));
    await keyboard.down('Shift');
    await tabTo('Sign out and delete drafts');
    await keyboard.up('Shift');
    await keyboard.press('Enter');
    await demo.shows('main', 'Sign in');
  });

  it('fits a phone', async () => {
    const overflow = () => demo.page.$eval('html', (html) => html.scrollWidth - html.clientWidth);
    await demo.page.setViewport({ width: 320, height: 640 });
    expect(await overflow()).toBe(0);

    await demo.signIn('shop-north');
    await demo.press('New code');
    await demo.shows('table', 'code');
    expect(await overflow()).toBe(0);
  });
});
