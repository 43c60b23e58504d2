import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from '../browser/support/chromium.mjs';
import { codeBytes } from './code-bytes.mjs';

const BROWSER_SETTLE_MS = 1_500;
const PAGE_SETTLE_MS = 400;
const STEP_LIMIT_MS = 180_000;
const MARK = 'watch-tasks';
// Even headless, Chromium loads its address bar's pop-ups at start, which takes a core for a while.
const ARGS = ['--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup'];

/**
 * Chromium passes localStorage writes on lazily, and drops the rest of a long burst if the page
 * closes. They stay in order, so all have arrived once another tab sees a last one.
 */
async function untilLocalStorageIsShared(page) {
  const token = randomUUID();
  await page.evaluate((token) => localStorage.setItem('last-write', token), token);
  const other = await page.browser().newPage();
  await other.goto(page.url());
  await other.waitForFunction(
    (token) => localStorage.getItem('last-write') === token,
    { polling: 50 },
    token,
  );
  await other.close();
}

/**
 * Gives `work` a new browser with a fresh profile, and the means to drive the page at `url`.
 * With `onProfile`, each measured step runs under the CPU profiler.
 */
export async function runInBrowser({ url, usesLocalStorage, onProfile }, work) {
  const browser = await launchChromium({ args: ARGS, protocolTimeout: STEP_LIMIT_MS });
  const errors = [];
  let page, devtools;

  const step = (name, ...args) =>
    page.evaluate((name, args) => globalThis.steps[name](...args), name, args);

  async function freshPage({ settle = PAGE_SETTLE_MS } = {}) {
    if (page && usesLocalStorage) await untilLocalStorageIsShared(page);
    await page?.close();
    page = await browser.newPage();
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(url);
    devtools = await page.createCDPSession();
    await sleep(settle);
  }

  async function measure(title, name, ...args) {
    if (!onProfile) return step(name, ...args);
    await devtools.send('Profiler.enable');
    await devtools.send('Profiler.setSamplingInterval', { interval: 200 });
    await devtools.send('Profiler.start');
    const result = await step(name, ...args);
    onProfile(title, (await devtools.send('Profiler.stop')).profile);
    return result;
  }

  /** Live bytes, with the buffers and strings that V8 keeps outside its heap. */
  async function heapBytes() {
    // What one collection finalizes, the next one frees.
    for (let pass = 0; pass < 3; pass++) await devtools.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize = 0 } = await devtools.send('Runtime.getHeapUsage');
    return usedSize + backingStorageSize;
  }

  /** The longest main-thread task that starts after `cause` has ended, until `effect` has. */
  async function longestTask(cause, effect) {
    const categories = ['-*', 'disabled-by-default-devtools.timeline', 'blink.user_timing'];
    await page.tracing.start({ categories });
    await cause();
    await page.evaluate((name) => void performance.mark(name), MARK);
    await effect();
    const { traceEvents } = JSON.parse(Buffer.from(await page.tracing.stop()).toString());
    const mark = traceEvents.find(({ name }) => name === MARK);
    const tasks = traceEvents.filter(
      ({ name, pid, tid, ts, dur }) =>
        name === 'RunTask' && pid === mark.pid && tid === mark.tid && ts > mark.ts && dur,
    );
    if (tasks.length === 0) throw new Error('The trace holds no tasks.');
    return tasks.reduce((longest, { dur }) => Math.max(longest, dur), 0) / 1000;
  }

  try {
    await freshPage({ settle: BROWSER_SETTLE_MS });
    const means = { step, measure, freshPage, heapBytes, longestTask };
    const result = await work({ ...means, codeBytes: () => codeBytes(devtools) });
    if (errors.length > 0) throw errors[0];
    return { result, version: await browser.version() };
  } finally {
    await browser.close();
  }
}
