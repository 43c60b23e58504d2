import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { demoApi, useDemo } from './demo-support';
import { until } from './support/until';

const site = useDemo();
const { count, openSecondTab } = site;
let demo;
beforeEach(() => {
  ({ demo } = site);
});

/** Moves the server's clock and those of the tabs on. */
async function pass(ms, ...tabs) {
  site.serverShift += ms;
  for (const { page } of tabs) {
    await page.evaluate((by) => {
      const { now } = Date;
      Date.now = () => now() + by;
    }, ms);
  }
}

describe('the demo', () => {
  it('guards the desk, refuses a wrong password, and shows the real source', async () => {
    expect(demo.page.url()).toBe(`${site.url}/sign-in`);
    await demo.shows('main', 'await this.session.signIn({ user });');
    await demo.type('user', 'shop-north');
    await demo.enterPassword('south-demo');
    await demo.shows('main', 'The account or the password is wrong.');
    site.allow(/status of 401/);

    await demo.signIn('shop-north');
    await until(async () => {
      const sources = await demo.page.$$eval('pre', (all) => all.map((pre) => pre.innerText));
      expect(sources).toEqual(
        [
          ...['injectDraft(', "ttl: '7d'", 'withContextStore(', 'injectCached(', "ttl: '1d'"],
          'invalidate(',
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
    await demo.inspects(/^draft sealed subject/m);
    await demo.inspects(/^cart {"counts":{"Till rolls":1}}/m);
    await demo.inspects(/^theme "dark"/m);
    expect(await demo.inspected()).not.toMatch(/For [AB]|Price list/);

    await demo.switchTo('shop-south');
    await demo.holds('Item 1', '');
    await demo.shows('app-cart-card b', '0');
    expect(await demo.everything('main')).not.toContain('shop-north');
    expect(await demo.page.$eval('html', (html) => html.dataset.theme)).toBe('dark');

    await demo.switchTo('shop-north');
    await demo.holds('Item 1', 'For A');
    await demo.press('Discard');
    await demo.holds('Item 1', '');
    await until(async () => expect(await demo.inspected()).not.toMatch(/^draft/m));
  });

  it('shows none of a user’s values or customers after a lock or a switch', async () => {
    await demo.signIn('shop-north');
    await demo.choose('Customer C');
    await demo.type('Item 1', 'Toner');
    await demo.press('More Till rolls');
    await demo.press('New code');
    await demo.shows('output', /^\d{6}$/);
    const code = await demo.text('output');
    const theirs = new RegExp(`${code}|"Till rolls"|Toner|Price list for shop-north`);
    await demo.inspects(code);
    await demo.inspects('"Till rolls":1');

    await demo.press('Lock now');
    await demo.shows('main', 'Locked');
    expect(await demo.everything()).not.toMatch(theirs);
    expect(await demo.everything()).not.toContain('Customer C');

    await demo.switchTo('shop-south');
    await demo.inspects(/^orders/m);
    expect(await demo.everything()).not.toMatch(theirs);
    expect(await demo.everything('aside')).not.toMatch(/Customer C|shop-north/);
  });

  it('is dark before any of the app has loaded, on a light system', async () => {
    const background = () => demo.page.$eval('body', (body) => getComputedStyle(body).background);
    await demo.page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'light' }]);
    const light = await background();
    await demo.choose('dark');
    await until(async () => expect(await background()).not.toBe(light));
    const dark = await background();

    // The app's script is left empty.
    await demo.page.setRequestInterception(true);
    demo.page.on('request', (request) => {
      if (request.resourceType() === 'script')
        void request.respond({ contentType: 'text/javascript' });
      else void request.continue();
    });
    await demo.page.reload();
    await demo.shows('body', 'Connecting to the server…');
    expect(await background()).toBe(dark);
    // A style sheet that is switched on after loading would come too late.
    expect(await demo.page.$('link[rel=stylesheet][media]')).toBeNull();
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
    await demo.inspects(/draft subject, other tab/, '.events li');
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

    await pass(91_000, demo, second);
    await second.shows('app-idle-warning dialog[open]', /about to lock\.\s+[12]?\d s left/);
    await second.press('I am still here');
    await demo.lacks('main', 'about to lock');

    await pass(121_000, demo, second);
    await second.shows('main', 'Nobody was here');
    await demo.shows('main', 'Nobody was here');
    await until(() => expect(site.requests).toContain('DELETE /api/session?user=shop-north'));
    await demo.enterPassword('wrong');
    await demo.shows('main', 'The account or the password is wrong.');
    site.allow(/status of 401/);
    expect(await demo.everything()).not.toMatch(/buried|Price list/);

    await demo.unlock('shop-north');
    await demo.holds('Item 1', 'buried');
    await second.holds('Item 1', 'buried');
  });

  it('keeps its data while the server fails, and locks when the server refuses', async () => {
    await demo.signIn('shop-north');
    await demo.type('Item 1', 'Ink');
    site.api = (_, response) => response.writeHead(503).end();
    await demo.press('Refresh');
    await demo.shows('app-orders-card', /Price list.*could not be updated/s);
    site.allow(/status of 503/);

    // A restarted server has forgotten the cookie.
    site.api = demoApi();
    await demo.press('Place order');
    await demo.shows('main', 'Locked');
    site.allow(/status of 401/);
    await demo.unlock('shop-north');
    await demo.press('Send again');
    await demo.shows('app-orders-card', '1 × Ink');
  });

  it('asks first, also when locked, and then signs out of both tabs and erases that account alone', async () => {
    await demo.signIn('shop-south');
    await demo.type('Item 1', 'stays');
    await demo.switchTo('shop-north');
    await demo.type('Item 1', 'goes');
    await demo.inspects(/^draft/m);
    const second = await openSecondTab();
    await second.holds('Item 1', 'goes');

    await second.press('Sign out and delete drafts');
    await second.press('Cancel');
    await second.press('Lock now');
    await second.shows('main', 'Locked');
    await second.press('Sign out and delete drafts');
    await second.shows('dialog[open]', 'Delete all that shop-north has saved here?');
    await second.page.keyboard.press('Escape');
    await second.unlock('shop-north');
    await second.holds('Item 1', 'goes');

    await second.signOut();
    await demo.shows('main', 'Sign in');
    await until(() => expect(site.requests).toContain('DELETE /api/session?user=shop-north'));

    await demo.page.reload();
    await demo.signIn('shop-south');
    await demo.holds('Item 1', 'stays');
    await demo.switchTo('shop-north');
    await demo.holds('Item 1', '');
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

  it('answers only the warning when a finger taps it', async () => {
    await demo.page.setViewport({ width: 390, height: 700, hasTouch: true, isMobile: true });
    await demo.signIn('shop-north');
    await demo.type('Item 1', 'Ink');
    await pass(91_000, demo);
    await demo.shows('app-idle-warning dialog[open]', 'about to lock');
    const clicks = await demo.page.evaluateHandle(() => {
      const names = [];
      document.addEventListener('click', ({ target }) => names.push(target.textContent), true);
      return names;
    });

    const finger = await (await demo.page.$('app-idle-warning button')).touchStart();
    await demo.page.evaluate(() => new Promise((done) => requestAnimationFrame(done)));
    expect(await demo.page.$('dialog[open]')).not.toBeNull();
    await finger.end();
    await demo.lacks('main', 'about to lock');
    expect(await clicks.jsonValue()).toEqual(['I am still here']);
    await demo.holds('Item 1', 'Ink');
  });

  it('marks a row with half an item, and leaves no mark on the next customer’s form', async () => {
    await demo.signIn('shop-north');
    await demo.type('Item 1', 'Ink');
    await demo.press('Add a row');
    await demo.type('Item 2', 'Pens');
    await demo.type('Quantity 2', '1.5');
    await demo.press('Place order');
    await demo.shows('[aria-label="Row 2"]', 'Enter a whole quantity');
    await demo.focuses('Quantity 2');
    const marked = () =>
      demo.page.$$eval('[aria-invalid=true]', (all) => all.map((input) => input.ariaLabel));
    expect(await marked()).toEqual(['Quantity 2']);
    expect(count('POST /api/orders?user=shop-north')).toBe(0);

    await demo.choose('Customer B');
    await demo.holds('Item 1', '');
    expect(await marked()).toEqual([]);
    expect(await demo.text('app-draft-card form')).not.toMatch(/whole quantity|Name an item/);
  });

  it('keeps an attachment for its customer, and sends it with the order', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'demo-files-'));
    const [small, large] = ['logo.txt', 'poster.txt'].map((name) => join(folder, name));
    writeFileSync(small, 'a logo');
    writeFileSync(large, Buffer.alloc(2_000_001));
    try {
      await demo.signIn('shop-north');
      await demo.attach(large);
      await demo.shows('app-attachment', 'Choose a file of up to 2 MB.');
      await demo.attach(small);
      await demo.shows('app-attachment', 'logo.txt');
    } finally {
      rmSync(folder, { recursive: true });
    }
    await demo.choose('Customer B');
    await demo.shows('app-attachment', /^Attach a file\s*$/);
    await demo.choose('Customer A');
    await demo.page.reload();
    await demo.shows('app-attachment', 'logo.txt');

    await demo.type('Item 1', 'Bags');
    await demo.press('Place order');
    await demo.shows('app-orders-card', /1 × Bags\s+with logo\.txt/);
    await until(async () => expect(await demo.inspected()).toMatch(/^orders[^\n]*$/));
    await demo.shows('app-attachment', /^Attach a file\s*$/);
  });

  it('works by keyboard alone, and keeps the focus somewhere useful', async () => {
    const { keyboard } = demo.page;
    async function tabTo(name) {
      for (let i = 0; i < 50 && (await demo.focused()) !== name; i++) await keyboard.press('Tab');
      expect(await demo.focused()).toBe(name);
    }
    async function use(name, nextFocus = name) {
      await tabTo(name);
      await keyboard.press('Enter');
      await demo.focuses(nextFocus);
    }

    await demo.focuses('user');
    await keyboard.type('shop-north');
    await tabTo('password');
    await keyboard.type('north-demo\n');
    await demo.shows('main', 'Order form');
    await demo.focuses('main');
    await use('Add a row', 'Item 2');
    await use('Remove row 2', 'Item 1');
    await keyboard.type('Ink');
    await tabTo('Quantity 1');
    await keyboard.type('2\n');
    await demo.shows('app-orders-card', '2 × Ink');
    expect(await demo.focused()).toMatch(/^(Quantity 1|Order form)$/);
    await use('Discard', 'Item 1');
    await use('More Till rolls');
    await use('Order the cart');
    await demo.shows('app-cart-card', 'Order 1003 is placed.');
    await demo.focuses('Order the cart');
    await use('New code');
    await demo.shows('output', /^\d{6}$/);

    await pass(91_000, demo);
    await demo.focuses('I am still here');
    await use('I am still here', 'New code');
    await use('Lock now', 'password');
    await keyboard.down('Shift');
    await tabTo('Sign out and delete drafts');
    await keyboard.up('Shift');
    await use('Sign out and delete drafts', 'Cancel');
    await use('Delete and sign out', 'user');
  });

  it('fits a phone', async () => {
    const overflow = () => demo.page.$eval('html', (html) => html.scrollWidth - html.clientWidth);
    await demo.page.setViewport({ width: 320, height: 640 });
    expect(await overflow()).toBe(0);

    await demo.signIn('shop-north');
    await demo.press('New code');
    await demo.inspects(/^code/m);
    expect(await overflow()).toBe(0);
  });
});
