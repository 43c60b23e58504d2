// Runs the examples of docs/sign-in.md as they are written.
import { gives, useGuideApp } from './signed-in/guide/site';
import { until } from './support/until';

const MINUTE = 60_000;
const SEALED = `{ storage: 'secureStorageEncrypted' }`;
const SAVE_DRAFT = `store.setData('user', 'draft', 'a loan', ${SEALED}) && store.flush()`;
const DRAFT = `store.getData('user', 'draft', ${SEALED})`;
const ENDS_AT = 'session.state().endsAt';

/** Waits for the status, and for what the shell shows in it. */
const shows = (page, status: string) =>
  gives(
    page,
    `[session.state().status, document.querySelector('app-page, app-sign-in-form').textContent]`,
    [status, ['active', 'ending'].includes(status) ? 'Page' : 'Sign in'],
  );

/** All that the origin has in Web Storage and in the store's database, as one text. */
const diskOf = (page) =>
  page.evaluate(async () => {
    const done = (request) =>
      new Promise<any>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const found = [{ ...localStorage }, { ...sessionStorage }];
    for (const { name } of await indexedDB.databases()) {
      const database = await done(indexedDB.open(name));
      for (const table of database.objectStoreNames) {
        found.push(await done(database.transaction(table).objectStore(table).getAll()));
      }
      database.close();
    }
    return JSON.stringify(found);
  });

describe.each(['oidc-client-ts', 'angular-auth-oidc-client'])('the guide with %s', (library) => {
  const site = useGuideApp(library);

  async function logIn(page) {
    await page.bringToFront();
    await page.evaluate('void logIn()');
    await gives(page, `!!document.querySelector('#login')`, true);
    await page.evaluate(`login.value = 'ada'; login.form.submit()`);
    await shows(page, 'active');
  }

  it('logs in, renews, stays locked, and logs out once at a timeout, leaving nothing', async () => {
    const first = await site.open();
    await shows(first, 'signedOut');
    await logIn(first);
    expect(await first.evaluate(SAVE_DRAFT)).toBe(true);
    const tabs = [first, await site.open(), await site.open()];
    for (const tab of tabs) await shows(tab, 'active');

    await site.pass(first, MINUTE);
    const before = await first.evaluate(ENDS_AT);
    for (const tab of tabs) await tab.evaluate('statuses.length = 0');
    for (const tab of tabs) await tab.evaluate('renew().then(() => true)');
    expect((await site.counts()).renewals).toBe(3);
    for (const tab of tabs) {
      const blanks = `statuses.filter((status) => status !== 'active')`;
      expect(await tab.evaluate(`[${DRAFT}, ${blanks}]`)).toEqual(['a loan', []]);
      // A time server's answer may correct it by a little.
      expect(Math.abs((await tab.evaluate(ENDS_AT)) - before)).toBeLessThan(MINUTE / 2);
    }

    await first.evaluate('session.lock()');
    for (const tab of tabs) await shows(tab, 'locked');
    await first.evaluate('renew().then(() => true)');
    for (const path of ['/', '/callback']) {
      await first.goto(site.url + path);
      await shows(first, 'locked');
    }
    await first.goto(`${site.url}/callback?code=forged&state=forged`);
    await gives(first, `[store.isEncryptionKeySet, !!document.querySelector('app-sign-in-form')]`, [
      false,
      true,
    ]);
    await logIn(first);
    for (const tab of tabs) await gives(tab, DRAFT, 'a loan');
    expect(await diskOf(first)).toMatch(/(?=.*refresh_token)(?=.*~sealed)/);

    await site.pass(first, 6 * MINUTE);
    const isLeaving = (tab) => tab.url().startsWith(site.issuer);
    await until(() => expect(tabs.some(isLeaving)).toBe(true));
    const leaving = tabs.find(isLeaving);
    expect(leaving.url()).toContain('id_token_hint=ey');
    for (const tab of tabs.filter((one) => one !== leaving)) {
      await shows(tab, 'signedOut');
      await gives(tab, 'ended', { user: 'ada', action: 'signOut', reason: 'idle' });
    }
    await gives(leaving, `!!document.querySelector('#logout')`, true);
    await leaving.evaluate('logout.click()');
    await shows(leaving, 'signedOut');

    for (const tab of tabs) {
      await until(async () =>
        expect(await diskOf(tab)).not.toMatch(/(access|refresh)_token|eyJ|~sealed|draft|secret/),
      );
    }
    expect((await site.counts()).logouts).toBe(1);
  });
});

describe('the guide with its own sign-in', () => {
  const site = useGuideApp('own-sign-in');
  const NOTE = `document.querySelector('#note').value`;

  it('warns, locks once, destroys the page, and signs out', async () => {
    const [here, there] = [await site.open(), await site.open()];
    await shows(here, 'signedOut');
    expect(await here.evaluate(`account.signIn('ada', 'a password')`)).toBe(true);
    expect(await here.evaluate(SAVE_DRAFT)).toBe(true);
    await there.reload();
    await gives(there, DRAFT, 'a loan');

    await site.pass(here, 4.5 * MINUTE);
    await shows(there, 'ending');
    await there.click('button');
    await shows(here, 'active');

    await here.evaluate(`${NOTE} = 'of ada'`);
    await site.pass(here, 6 * MINUTE);
    for (const tab of [here, there]) await shows(tab, 'locked');
    await until(() => expect(site.ended).toEqual(['ada']));
    expect(await here.evaluate('session.unlock()')).toBe(false);
    expect(site.ended).toEqual(['ada']);
    await here.evaluate(`account.signIn('ada', 'a password')`);
    await gives(here, `[${NOTE}, ${DRAFT}]`, ['', 'a loan']);

    // With its key, a sign-in passes through no other status.
    await here.evaluate(`${NOTE} = 'of ada'`);
    await there.close();
    await here.evaluate(`session.signIn({ user: 'bob', key: 'the secret of bob' })`);
    await gives(here, NOTE, '');

    expect(await here.evaluate('session.signOut()')).toBe(true);
    await shows(here, 'signedOut');
    await until(() => expect(site.ended).toEqual(['bob']));
  });

  it.each([
    ['a frame', 'document.body'],
    [
      'a frame in a shadow root',
      `document.body.appendChild(document.createElement('div')).attachShadow({ mode: 'open' })`,
    ],
  ])('counts typing in %s as activity', async (name, parent) => {
    const page = await site.open();
    await gives(page, `account.signIn('ada', 'a password')`, true);
    await page.evaluate(`
      editor = ${parent}.appendChild(document.createElement('iframe'));
      editor.contentDocument.write('<textarea></textarea>');
      editor.contentDocument.close();
      editor.contentDocument.querySelector('textarea').focus();`);
    const before = await page.evaluate(ENDS_AT);

    await site.pass(page, 2 * MINUTE);
    await page.keyboard.type('Dear');
    await gives(page, `${ENDS_AT} - ${before} > ${MINUTE}`, true);
    await page.close();
  });
});
