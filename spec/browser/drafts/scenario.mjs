import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';

const FORMS = ['#signal', '#reactive'];
const EMPTY = { fields: ['', ''], count: 0 };

/** Waits until both forms hold `fields` and both NgRx stores show `count`. */
async function shows(page, { fields, count }) {
  const read = () =>
    [...document.querySelectorAll('#signal, #reactive, #likes, #visits')].map((part) =>
      part.matches('button')
        ? Number(part.textContent)
        : [...part.querySelectorAll('input')].map(({ value }) => value),
    );
  const expected = JSON.stringify([fields, fields, count, count]);
  for (const deadline = Date.now() + 60_000; ; await sleep(50)) {
    const actual = JSON.stringify(await page.evaluate(read));
    if (actual === expected || Date.now() > deadline) return assert.equal(actual, expected);
  }
}

const holds = (page, test, ...args) =>
  page.waitForFunction(test, { polling: 50, timeout: 60_000 }, ...args);
const valueIs = (selector, text) => document.querySelector(selector)?.value === text;

async function type(page, selector, text) {
  await page.bringToFront();
  await page.locator(selector).click();
  await page.keyboard.press('End');
  await page.keyboard.type(text);
}

/** Waits until the element's value, or else its text, is `expected`. */
async function reads(page, selector, expected) {
  const read = (one) => {
    const element = document.querySelector(one);
    return element?.matches('input')
      ? element.value
      : (element?.selectedOptions?.[0] ?? element)?.textContent;
  };
  for (const deadline = Date.now() + 60_000; ; await sleep(50)) {
    const actual = await page.evaluate(read, selector);
    if (actual === expected || Date.now() > deadline) return assert.equal(actual, expected);
  }
}

/** Gives `play` a way to open tabs in a profile of its own, and throws on what they log. */
async function inProfile(browser, url, play) {
  const profile = await browser.createBrowserContext();
  const problems = [];
  await play(async (address = '') => {
    const page = await profile.newPage();
    page.on('pageerror', (error) => problems.push(String(error)));
    page.on('console', (line) => /error|warn/.test(line.type()) && problems.push(line.text()));
    await page.goto(new URL(`/${address}`, url).href);
    await shows(page, EMPTY);
    return page;
  });
  await profile.close();
  assert.deepEqual(problems, []);
}

async function throughUsers(open) {
  const there = await open();
  const here = await open();

  for (const form of FORMS) {
    const row = `${form} .line:nth-of-type(4)`;
    await type(here, `${form} .card`, '4111');
    await here.locator(`${form} button`).click();
    await here.locator(`${form} button`).click();
    await type(here, row, 'green');
    const focused = await here.$(row);

    await holds(there, valueIs, row, 'green');
    await type(there, `${form} .name`, 'Ann');
    await type(there, `${form} .line`, 'jam');
    await holds(here, valueIs, `${form} .line`, 'jam');
    assert(await focused.evaluate((input) => input === document.activeElement), 'Focus was lost.');
    // No click: the keys reach the row only if it still has the focus and the caret.
    await here.bringToFront();
    await here.keyboard.type(' tea');
  }
  for (const button of ['#likes', '#visits']) await here.locator(button).click();
  const saved = { fields: ['Ann', '', 'jam', 'green tea'], count: 1 };
  await shows(here, { ...saved, fields: saved.fields.with(1, '4111') });
  await shows(there, saved);

  await here.reload();
  await shows(here, saved);

  for (const form of FORMS) await type(here, `${form} .card`, '4111');
  await here.evaluate(() => signIn('bob'));
  await shows(here, EMPTY);
  for (const form of FORMS) await type(here, `${form} .name`, 'Bob');
  await here.evaluate(() => signIn('ann'));
  await shows(here, saved);

  await here.evaluate(() => store.revokeEncryptionKey());
  await shows(here, EMPTY);
  await here.evaluate(() => signIn('ann'));
  await shows(here, saved);

  for (const form of FORMS) await type(here, `${form} .card`, '4111');
  assert(await there.evaluate(() => store.eraseUser()));
  await shows(here, EMPTY);
  await here.reload();
  await shows(here, EMPTY);
  await here.evaluate(() => signIn('bob'));
  await shows(here, { ...EMPTY, fields: ['Bob', ''] });
}

async function whileRowsChange(open) {
  const there = await open();
  const here = await open();
  for (const form of FORMS) {
    const key = form.slice(1);
    const count = (page, rows) =>
      holds(page, (one, n) => document.querySelectorAll(one).length === n, `${form} .line`, rows);
    const row = (index) => `${form} .line:nth-of-type(${index + 3})`;
    const editThere = (edit) =>
      there.evaluate(`store.updateData('user', '${key}', ${edit}, { dataPath: 'lines' })`);
    await here.bringToFront();
    for (let rows = 0; rows < 3; rows++) await here.locator(`${form} button`).click();
    await type(here, row(0), 'Apples');
    await here.locator(row(1)).click();
    await reads(there, row(0), 'Apples');

    await editThere('(rows) => rows.slice(1)');
    await count(here, 2);
    await here.keyboard.type('Pers');
    await here.keyboard.press('ArrowLeft');
    await here.keyboard.press('ArrowLeft');
    await reads(there, row(0), 'Pers');
    await editThere(`([first]) => [{ text: 'Jam' }, { text: '' }, first]`);
    await reads(here, row(2), 'Pers');
    await here.keyboard.type('a');
    await reads(there, row(2), 'Pears');

    await editThere('(rows) => rows.slice(0, 2)');
    await count(here, 2);
  }
}

async function onRecords(open) {
  const page = await open('#/article/1');
  await reads(page, '#title', 'First of ann');
  await reads(page, '#status', 'empty pristine');
  await type(page, '#title', '!');
  await reads(page, '#status', 'active dirty');
  assert.deepEqual(await page.evaluate(() => store.getData('user', 'article:1')), {
    title: 'First of ann!',
  });
  await page.evaluate(() => (location.hash = '#/article/2'));
  await reads(page, '#title', 'Second of ann');
  await page.evaluate(() => (location.hash = '#/article/1'));
  await page.evaluate(() => store.flush());
  await page.reload();
  await reads(page, '#status', 'offered pristine');
  await reads(page, '#title', 'First of ann');
  await page.locator('#restore').click();
  await reads(page, '#title', 'First of ann!');
  await reads(page, '#status', 'active dirty');

  await type(page, '#body', 'a secret that is still pending');
  await page.evaluate(() => signIn('bob'));
  await reads(page, '#title', 'First of bob');
  await reads(page, '#body', '');
  await page.locator('#title').click();
  await reads(page, '#status', 'empty pristine');
  assert.deepEqual(await page.evaluate(() => store.findKeys('user')), []);

  await type(page, '#note', 'pending too');
  await page.evaluate(() => signIn('ann'));
  await reads(page, '#note', '');
  await page.locator('#title').click();
  assert.equal(await page.evaluate(() => store.hasData('user', 'note')), false);

  await page.focus('#way');
  await page.keyboard.press('ArrowDown');
  await reads(page, '#way', 'air');
  await page.locator('#clear').click();
  await reads(page, '#way', 'post');
}

async function asGuest(open) {
  const page = await open('#/basket?guest');
  const add = async (count) => {
    await page.locator('#basket').click();
    await reads(page, '#basket', count);
  };
  await add('1');
  await page.reload();
  await reads(page, '#basket', '1');
  await page.evaluate(() => signIn('ann'));
  await holds(page, () => store.getData('user', 'basket')?.length === 1);
  await add('2');

  // The router destroys the route's injector, and the next user opens the route again.
  await page.evaluate(() => (location.hash = '#/'));
  await holds(page, () => !document.querySelector('#basket'));
  await page.evaluate(() => (signIn('bob'), (location.hash = '#/basket')));
  await reads(page, '#basket', '0');
  assert.equal(await page.evaluate(() => store.hasData('user', 'basket')), false);

  await page.evaluate(() => void (store.activeUser = null));
  await add('1');
  await page.evaluate(() => store.flush());
  // A sign-in by redirect.
  await page.evaluate(() => history.replaceState(null, '', '#/basket'));
  await page.reload();
  await reads(page, '#basket', '3');
}

const article = (title) => JSON.stringify({ title, body: '' });

/** What the app's server must answer. */
export const ARTICLES = {
  '/articles/1/ann.json': article('First of ann'),
  '/articles/2/ann.json': article('Second of ann'),
  '/articles/1/bob.json': article('First of bob'),
};

/** Each works in the app at `url` with the keyboard and the mouse, and throws on any fault. */
export const SCENARIOS = Object.entries({
  'forms and NgRx stores keep users apart through tabs, a reload, a lock and an erase':
    throughUsers,
  "an input keeps its focus and caret through another tab's changes to the rows": whileRowsChange,
  "a draft of a record is offered, and the next user gets none of the last one's text": onRecords,
  "a guest's basket in a lazy route is merged once, and goes to no other user": asGuest,
}).map(([name, play]) => [name, (browser, url) => inProfile(browser, url, play)]);
