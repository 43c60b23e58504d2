import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { BUILD_TIMEOUT, desk } from './demo-support';
import { launchChromium } from './support/chromium.mjs';

let child, closed, browser;

afterAll(async () => {
  await browser?.close();
  // `npm start` leads a process group of its own, with the dev server in it.
  if (child.exitCode === null) process.kill(-child.pid);
  await closed;
});

function start() {
  child = spawn('npm', ['start', '--', '--port', '0'], {
    detached: true,
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0' },
  });
  closed = once(child, 'close');
  return new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk) => {
      const address = /Local: +(http:\S+\/)/.exec((output += chunk));
      if (address) resolve(address[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    closed.then(() => reject(new Error(`npm start ended:\n${output}`)), reject);
  });
}

it(
  'npm start prints a loopback address, where the demo runs on the dev server’s clock',
  async () => {
    const url = await start();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);

    const problems = [];
    browser = await launchChromium();
    const demo = desk(await browser.newPage(), problems);
    await demo.page.goto(url);
    await demo.signIn('shop-north');
    await demo.shows('app-clock-panel', /Server \d\d:/);
    await demo.shows('app-draft-card', 'injectDraft(');

    // Angular gives its warnings in a development build only.
    await demo.type('Item 1', 'Ink');
    await demo.choose('Customer B');
    await demo.holds('Item 1', '');
    await demo.type('Item 1', 'Pens');
    await demo.press('Place order');
    await demo.shows('app-orders-card', '1 × Pens');
    await demo.press('Lock now');
    await demo.unlock('shop-north');
    await demo.signOut();
    expect(problems).toEqual([]);
  },
  BUILD_TIMEOUT,
);
