import puppeteer, { type Browser, type Page } from 'puppeteer-core';
import { launchChromium } from './chromium.mjs';
import { findProgram } from './find-program.mjs';
import { launchWebKit } from './webkit';

/** The little that all three engines can do. Scenarios run inside the page. */
export interface Tab {
  /** Calls `script` in the page. It is sent as text; arguments and the result travel as JSON. */
  run(script: (...args: any[]) => unknown, ...args: unknown[]): Promise<any>;
  goto(url: string): Promise<unknown>;
  reload(): Promise<unknown>;
  close(): Promise<unknown>;
}

export interface Driver {
  open(url: string): Promise<Tab>;
  close(): Promise<unknown>;
}

const launchers = {
  chromium: async () => drive(await launchChromium()),
  firefox: async () => drive(await launchFirefox()),
  webkit: launchWebKit,
};

export type Engine = keyof typeof launchers;

/** The engines to test: Chromium, or those listed in `BROWSERS` (`chromium,firefox,webkit`). */
export const engines = (process.env.BROWSERS || 'chromium').split(',').map((entry) => {
  const name = entry.trim();
  if (Object.hasOwn(launchers, name)) return name as Engine;
  throw new Error(`BROWSERS names "${name}". Choose from: ${Object.keys(launchers).join(', ')}.`);
});

export function launch(engine: Engine): Promise<Driver> {
  return launchers[engine]();
}

/** A tab that also gives Puppeteer's page, for what only Chromium can do. */
export function tabOf(page: Page): Tab & { page: Page } {
  return {
    page,
    async run(script, ...args) {
      const call = `(${script})(...${JSON.stringify(args)})`;
      const json = await page.evaluate(`(async () => JSON.stringify({ value: await ${call} }))()`);
      return JSON.parse(json as string).value;
    },
    goto: (url) => page.goto(url),
    reload: () => page.reload(),
    close: () => page.close(),
  };
}

export function drive(browser: Browser) {
  return {
    browser,
    async open(url: string) {
      const tab = tabOf(await browser.newPage());
      await tab.goto(url);
      return tab;
    },
    close: () => browser.close(),
  };
}

export function launchFirefox({ profile, prefs }: { profile?: string; prefs?: object } = {}) {
  return puppeteer.launch({
    browser: 'firefox',
    timeout: 90_000,
    userDataDir: profile,
    executablePath: findProgram({
      setting: 'FIREFOX_BIN',
      names: ['firefox-esr', 'firefox'],
      debianPackage: 'firefox-esr',
    }),
    // Test pages are on 127.0.0.1, and nothing else is to be reached.
    extraPrefsFirefox: { 'network.dns.disabled': true, 'network.proxy.type': 0, ...prefs },
  });
}
