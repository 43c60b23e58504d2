import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from '../browser/support/chromium.mjs';
import { codeBytes } from './code-bytes.mjs';

const BROWSER_SETTLE_MS = 1_500;
const PAGE_SETTLE_MS = 200;
// Lets work that opening set off, such as Elf saving what it loaded, end before the clock starts.
const REST_MS = 300;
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

async function clearStorage(browser, origin) {
  const [blank] = await browser.pages();
  const devtools = await blank.createCDPSession();
  await devtools.send('Storage.clearDataForOrigin', { origin, storageTypes: 'all' });
  await devtools.detach();
}

/** Runs in a task of the page's own, so that all of the step counts as the main thread's time. */
const stepIn = (page, name, ...args) =>
  page.evaluate(
    (name, args) => scheduler.postTask(() => globalThis.steps[name](...args)),
    name,
    args,
  );

export async function startBrowser() {
  const browser = await launchChromium({ args: ARGS, protocolTimeout: STEP_LIMIT_MS });
  await sleep(BROWSER_SETTLE_MS);
  return browser;
}

/**
 * Gives `work` the means to drive the page at `url`, and removes what it stored afterwards.
 * With `onProfile`, each measured step runs under the CPU profiler.
 */
export async function runInBrowser(browser, { url, usesLocalStorage, onProfile }, work) {
  const errors = [];
  let page, devtools;

  const step = (name, ...args) => stepIn(page, name, ...args);

  async function openPage() {
    const opened = await browser.newPage();
    opened.on('pageerror', (error) => errors.push(error));
    await opened.goto(url);
    return opened;
  }

  async function freshPage({ settle = PAGE_SETTLE_MS } = {}) {
    if (page && usesLocalStorage) await untilLocalStorageIsShared(page);
    await page?.close();
    page = await openPage();
    devtools = await page.createCDPSession();
    await sleep(settle);
  }

  /** Gives `use` a function that runs steps in a second tab, which is not measured. */
  async function withOtherTab(use) {
    const other = await openPage();
    try {
      return await use((name, ...args) => stepIn(other, name, ...args));
    } finally {
      await other.close();
    }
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

  /** The CPU time of the main thread's tasks while `work` runs, in milliseconds. */
  async function cpuTime(work) {
    const spent = async () => {
      const { metrics } = await devtools.send('Performance.getMetrics');
      return 1000 * metrics.find(({ name }) => name === 'TaskDuration').value;
    };
    await devtools.send('Performance.enable', { timeDomain: 'threadTicks' });
    const before = await spent();
    await work();
    const after = await spent();
    await devtools.send('Performance.disable');
    return after - before;
  }

  const collectGarbage = () => devtools.send('HeapProfiler.collectGarbage');

  /** Live bytes, with the buffers and strings that V8 keeps outside its heap. */
  async function heapBytes() {
    // What one collection finalizes, the next one frees.
    for (let pass = 0; pass < 3; pass++) await collectGarbage();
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
    await freshPage();
    const result = await work({
      ...{
        step,
        measure,
        freshPage,
        withOtherTab,
        cpuTime,
        collectGarbage,
        heapBytes,
        longestTask,
      },
      rest: () => sleep(REST_MS),
      codeBytes: () => codeBytes(devtools),
    });
    if (errors.length > 0) throw errors[0];
    return result;
  } finally {
    await page?.close();
    await clearStorage(browser, url);
  }
}
