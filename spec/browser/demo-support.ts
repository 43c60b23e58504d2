import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Page } from 'puppeteer-core';
import { LIBRARY_SOURCES, whenChanged } from '../../demo/scripts/when-changed.mjs';
import { createApi } from '../../demo/server/api.mjs';
import { collectProblems } from './angular/problems';
import { launchChromium } from './support/chromium.mjs';
import { serve } from './support/server.mjs';
import { until } from './support/until';

/** Room for a first install of Angular's builder. */
export const BUILD_TIMEOUT = 900_000;
export const PASSWORDS = { 'shop-north': 'north-demo', 'shop-south': 'south-demo' };

const DEMO_SOURCES = ['src', 'public', 'angular.json', 'tsconfig.json', 'package-lock.json'];

/** The demo's own API, with keys that need no file. `now` is the server's clock. */
export const demoApi = (now = () => Date.now()) =>
  createApi({ keyOf: (user) => `the storage key of ${user}`, now });

export const apiRoutes = (api) =>
  Object.fromEntries(['time', 'session', 'key', 'orders'].map((name) => [`/api/${name}`, api]));

/** Serves the built demo and `api`, after building it if need be. */
export async function serveDemo(api) {
  const sources = [...LIBRARY_SOURCES, ...DEMO_SOURCES.map((path) => `demo/${path}`)];
  await whenChanged('.', sources, 'demo/dist', () =>
    execSync('npm --prefix demo run build 2>&1', { encoding: 'utf8' }),
  ).catch((error) => {
    throw new Error(`The demo did not build.\n${error.stdout ?? error}`);
  });
  const routes = { ...apiRoutes(api), '/sign-in': readFileSync('demo/dist/index.html') };
  return serve({ root: 'demo/dist', routes });
}

/** Drives the demo in `page` with the mouse and keyboard, and reads what is on the screen. */
export function desk(page: Page, problems: string[]) {
  collectProblems(page, problems);
  page.setDefaultTimeout(90_000);
  const field = (name) => `input:is([name="${name}"], [aria-label="${name}"])`;
  const text = (selector) => page.$eval(selector, (element) => element.innerText);
  const click = async (selector, options?) => {
    await page.bringToFront();
    await page.locator(selector).click(options);
  };
  /** A tab in the background may not be painted. */
  const look = (check) => page.bringToFront().then(() => until(check));

  const demo = {
    page,
    text,
    choose: (option) => click(`input[value="${option}"]`),
    press: (name) =>
      click(`::-p-xpath(//button[normalize-space()="${name}" or @aria-label="${name}"])`),
    async type(name, value) {
      await click(field(name), { count: 3 });
      await page.keyboard.type(value);
    },
    /** All at once, as a password manager does it. */
    async fill(name, value) {
      await page.bringToFront();
      const input = await page.waitForSelector(field(name));
      await input.evaluate((element) => (element.focus(), element.select()));
      await page.keyboard.sendCharacter(value);
    },
    async enterPassword(password) {
      await demo.fill('password', password);
      await page.keyboard.press('Enter');
    },
    async signIn(user) {
      await demo.fill('user', user);
      await demo.unlock(user);
    },
    async unlock(user) {
      await demo.enterPassword(PASSWORDS[user]);
      await demo.shows('app-orders-card', /Requests to the server: \d/);
    },
    async signOut() {
      await demo.press('Sign out and delete drafts');
      await demo.press('Delete and sign out');
      await demo.shows('main', 'Sign in');
    },
    async attach(path) {
      const [chooser] = await Promise.all([page.waitForFileChooser(), demo.press('Attach a file')]);
      await chooser.accept([path]);
    },
    /** The name of what has the focus. */
    focused: () =>
      page.evaluate(() => {
        const { ariaLabel, name, localName, innerText } = document.activeElement;
        return ariaLabel || name || (localName === 'button' ? innerText : localName);
      }),
    timeOut: () => page.evaluate(() => globalThis.timeOut()),
    focuses: (expected) => look(async () => expect(await demo.focused()).toBe(expected)),
    async switchTo(user) {
      await demo.press('Switch account');
      await demo.signIn(user);
    },
    shows: (selector, expected) => look(async () => expect(await text(selector)).toMatch(expected)),
    lacks: (selector, expected) =>
      look(async () => expect(await text(selector)).not.toMatch(expected)),
    holds: (name, expected) =>
      look(async () => expect(await page.$eval(field(name), (el) => el.value)).toBe(expected)),
    /** The inspector's entries, or another `part` of it, with a line for each. */
    inspected: (part = '.summary') =>
      page.$$eval(`rx-context-store-inspector >>> ${part}`, (all) =>
        all.map((element) => element.innerText.replace(/\s+/g, ' ')).join('\n'),
      ),
    inspects: (expected, part?) =>
      look(async () => expect(await demo.inspected(part)).toMatch(expected)),
    /** The text of `part` of the page, with what is in its fields and in the inspector. */
    everything: (part = 'body') =>
      page.$eval(part, (root) =>
        [root, ...root.querySelectorAll('input, rx-context-store-inspector')]
          .map((element) => element.shadowRoot?.textContent ?? element.value ?? element.innerText)
          .join('\n'),
      ),
  };
  return demo;
}

/** Has the page's requests reach their time limit at `timeOut()`, and not before. */
function controlTimeouts() {
  const limited = new Set<XMLHttpRequest>();
  const { send } = XMLHttpRequest.prototype;
  XMLHttpRequest.prototype.send = function (body) {
    if (this.timeout > 0 && this.timeout < 10_000) limited.add(this);
    this.timeout = 0;
    send.call(this, body);
  };
  globalThis.timeOut = () => {
    for (const request of limited) if (request.responseURL === '') request.timeout = 1;
    limited.clear();
  };
}

/**
 * Gives each test of the file a fresh server and browser context, with `demo` at the sign-in page.
 * A test fails if a page logs a problem that it has not expected.
 */
export function useDemo() {
  let server, browser, context, problems, allowed, overrides;

  const site = {
    api: undefined,
    url: '',
    demo: undefined as ReturnType<typeof desk>,
    serverShift: 0,
    requests: [] as string[],
    count: (request) => site.requests.filter((one) => one === request).length,
    /** Lets the pages log what matches. Chromium itself logs each request that fails. */
    allow: (...patterns: RegExp[]) => allowed.push(...patterns),
    /** Has `handler` take a route, such as `POST /api/key`, until the result is called. */
    override(route, handler) {
      overrides.set(route, handler);
      return () => overrides.delete(route);
    },
    fail(route) {
      site.allow(/status of 503/);
      return site.override(route, (_, response) => response.writeHead(503).end());
    },
    /** The server does what the route asks, but its answers wait for `release`. */
    hold(route) {
      const answers = [];
      const restore = site.override(route, (request, response) =>
        site.api(request, {
          setHeader: (...header) => response.setHeader(...header),
          writeHead: (...head) => answers.push(() => response.writeHead(...head)),
          end: (body) => answers.push(() => response.end(body)),
        }),
      );
      return {
        restore,
        arrival: () => until(() => expect(answers).not.toEqual([])),
        release() {
          restore();
          for (const answer of answers.splice(0)) answer();
        },
      };
    },
    async openTab() {
      const tab = desk(await context.newPage(), problems);
      await tab.page.evaluateOnNewDocument(controlTimeouts);
      await tab.page.goto(site.url);
      return tab;
    },
    async openSecondTab() {
      await site.demo.press('Open a second tab');
      const opened = await context.waitForTarget(
        (target) => target.url().startsWith(site.url) && target !== site.demo.page.target(),
      );
      return desk(await opened.page(), problems);
    },
  };

  beforeAll(async () => {
    server = await serveDemo((request, response) => {
      const route = `${request.method} ${request.url.split('?')[0]}`;
      site.requests.push(`${request.method} ${request.url}`);
      return (overrides.get(route) ?? site.api)(request, response);
    });
    site.url = server.url;
    browser = await launchChromium({ defaultViewport: { width: 1440, height: 900 } });
  }, BUILD_TIMEOUT);
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  beforeEach(async () => {
    [problems, allowed, overrides] = [[], [], new Map()];
    site.serverShift = 0;
    site.requests = [];
    site.api = demoApi(() => Date.now() + site.serverShift);
    context = await browser.createBrowserContext();
    site.demo = await site.openTab();
    await site.demo.shows('main', 'Sign in');
  });
  afterEach(async () => {
    await context.close();
    expect(problems.filter((text) => !allowed.some((pattern) => pattern.test(text)))).toEqual([]);
  });
  return site;
}
