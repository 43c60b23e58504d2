import { useDemo } from './demo-support';
import { until } from './support/until';

const site = useDemo();
let demo;
beforeEach(() => {
  ({ demo } = site);
});

const FORM = 'app-draft-card';
const ordersOn = (tab) =>
  tab.page.$$eval('app-orders-card li', (all) =>
    all.map((li) => li.innerText.replace(/\n/g, ', ')),
  );
const FIRST_ORDER = '1001 Customer A, 1 × Price list for shop-north';

/** Whether the browser's cookie still gets the key. */
const hasServerSession = async () => {
  const [{ name, value }] = (await demo.page.browserContext().cookies()).filter((c) => c.httpOnly);
  const headers = { cookie: `${name}=${value}` };
  return (await fetch(`${site.url}/api/key?user=shop-north`, { method: 'POST', headers })).ok;
};

describe('the demo’s checkout', () => {
  beforeEach(() => demo.signIn('shop-north'));

  it('orders once from two tabs, and keeps what is added while the server is slow', async () => {
    const second = await site.openTab();
    await demo.type('Item 1', 'Ink');
    await demo.press('More Till rolls');
    await second.holds('Item 1', 'Ink');
    await second.shows('app-cart-card b', '1');

    const slow = site.hold('POST /api/orders');
    // Both tabs have asked before either may begin.
    const lock = await demo.page.evaluateHandle(async () => {
      const request = navigator.locks.request.bind(navigator.locks);
      const gate = Promise.withResolvers();
      navigator.locks.request = (name, options, task) =>
        request(name, options, (held) => gate.promise.then(() => task(held)));
      return gate;
    });
    await demo.press('Place order');
    await demo.shows(FORM, 'Sending the order…');
    await second.press('Place order');
    await lock.evaluate((gate) => gate.resolve());
    await second.shows(FORM, /There is nothing to order\.\s+Not confirmed yet\s+1 × Ink/);
    await second.press('Send again');
    await until(() => expect(site.count('POST /api/orders?user=shop-north')).toBe(2));

    await demo.press('Order the cart');
    await second.shows('app-cart-card b', '0');
    await second.press('More Till rolls');
    await second.type('Item 1', 'Pens');
    await until(() => expect(site.count('POST /api/orders?user=shop-north')).toBe(3));
    slow.release();

    for (const tab of [demo, second]) {
      await tab.shows(FORM, 'Order 1002 is placed.');
      await tab.shows('app-orders-card', '1003');
      await tab.lacks('main', /not confirmed/i);
      expect(await ordersOn(tab)).toEqual([
        '1003 Customer A, 1 × Till rolls',
        '1002 Customer A, 1 × Ink',
        FIRST_ORDER,
      ]);
      await tab.holds('Item 1', 'Pens');
      await tab.shows('app-cart-card b', '1');
    }
  });

  it('orders once through a timeout, a failure and a reload', async () => {
    await demo.type('Item 1', 'Ink');
    const slow = site.hold('POST /api/orders');
    await demo.press('Place order');
    await slow.arrival();
    await demo.timeOut();
    await demo.shows(FORM, /Not confirmed yet\s+1 × Ink.*did not answer in time/s);

    site.fail('POST /api/orders');
    await demo.press('Send again');
    await demo.shows(FORM, 'The server failed.');
    await demo.choose('Customer B');
    await demo.lacks(FORM, /Ink|failed|Not confirmed/);
    await demo.shows('app-orders-card', 'An order for Customer A is not confirmed yet.');
    await demo.choose('Customer A');

    const again = site.hold('POST /api/orders');
    await demo.press('Send again');
    await again.arrival();
    await demo.page.reload();
    again.restore();
    await demo.press('Send again');
    await demo.shows(FORM, 'Order 1002 is placed.');
    await demo.focuses('Order form');
    await demo.shows('app-orders-card', '1002');
    expect(await ordersOn(demo)).toEqual(['1002 Customer A, 1 × Ink', FIRST_ORDER]);
  });

  it('confirms an order and keeps the saved ones if the network drops just after it', async () => {
    const second = await site.openTab();
    await second.shows('app-orders-card', 'Price list');
    site.allow(/net::ERR_/);
    const reconnect = site.override('GET /api/orders', (request) => request.socket.destroy());
    await demo.type('Item 1', 'Ink');
    await demo.press('Place order');
    await demo.shows(FORM, 'Order 1002 is placed.');
    for (const tab of [demo, second]) {
      await tab.shows('app-orders-card', 'could not be updated. The server cannot be reached.');
      expect(await ordersOn(tab)).toEqual([FIRST_ORDER]);
    }

    reconnect();
    await demo.press('Refresh');
    await second.shows('app-orders-card', '1 × Ink');
  });

  it('keeps an order for its own account if the answer comes after a switch', async () => {
    await demo.type('Item 1', 'Ink');
    const slow = site.hold('POST /api/orders');
    await demo.press('Place order');
    await slow.arrival();
    await demo.switchTo('shop-south');
    const answer = demo.page.waitForResponse(`${site.url}/api/orders?user=shop-north`);
    slow.release();
    await answer;
    expect(await demo.everything()).not.toMatch(/Ink|1002|not confirmed/i);

    await demo.switchTo('shop-north');
    await demo.press('Stop trying');
    await demo.lacks('main', /not confirmed/i);
  });
});

describe('the demo, when a request hangs or fails', () => {
  it('says so at sign-in, and while it waits for the key', async () => {
    site.allow(/fetchKey failed/);
    const session = site.hold('POST /api/session');
    await demo.type('user', 'shop-north');
    await demo.enterPassword('north-demo');
    await demo.shows('main button', 'Signing in…');
    await demo.timeOut();
    await demo.shows('main', 'The server did not answer in time.');
    session.restore();

    site.fail('POST /api/key');
    await demo.press('Sign in');
    await demo.shows('main', 'Waiting for the server to send your key…');

    site.hold('POST /api/key');
    await Promise.all([demo.page.waitForNavigation(), demo.press('Try now')]);
    await demo.shows('body', 'Connecting to the server…');
    await until(async () => {
      await demo.timeOut();
      expect(await demo.text('body')).toMatch('Waiting for the server to send your key…');
    });
    site.override('POST /api/key', site.api);
    await demo.shows('main', 'Order form');
  });

  it('leaves no session on the server after an unlock without a key, or a switch', async () => {
    site.allow(/fetchKey failed/);
    await demo.signIn('shop-north');
    await demo.press('Lock now');
    await until(async () => expect(await hasServerSession()).toBe(false));

    const key = site.hold('POST /api/key');
    await demo.enterPassword('north-demo');
    await key.arrival();
    await demo.shows('app-lock-screen button', 'Unlocking…');
    await demo.timeOut();
    await demo.shows('main', 'The key did not come. Try again.');
    key.restore();
    await until(async () => expect(await hasServerSession()).toBe(false));
    await demo.unlock('shop-north');

    await demo.press('Switch account');
    await until(async () => expect(await hasServerSession()).toBe(false));
  });

  it('goes on ending the server’s session after a sign-out, across a reload', async () => {
    await demo.signIn('shop-north');
    site.override('DELETE /api/session', () => undefined);
    await demo.signOut();
    await demo.shows('main', /Sign in.*Telling the server…/s);
    await demo.timeOut();
    await demo.shows('main', 'may still be open. The server did not answer in time.');

    const mend = site.fail('DELETE /api/session');
    await demo.page.reload();
    await demo.shows('main', 'may still be open. The server failed.');
    expect(await hasServerSession()).toBe(true);
    mend();
    await demo.press('Try again');
    await demo.lacks('main', /may still be open|Telling the server/);
    expect(await hasServerSession()).toBe(false);
  });
});
