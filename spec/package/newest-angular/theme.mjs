// A user's first steps after `ng add`: a saved theme, which a cookie mirrors.
import assert from 'node:assert/strict';

/** Adds to the application in `folder`, and leaves in what the CLI has put there. */
export function addTheme({ replace }, folder) {
  const config = `${folder}/app.config.ts`;
  replace(config, '{ provideContextStore }', '{ provideContextStore, provideCookieMirror }');
  replace(config, 'storeEntries })', `$&, provideCookieMirror('theme')`);
  const component = `${folder}/app.ts`;
  replace(component, 'import', `import { injectData } from 'rx-context-store/angular';\nimport`);
  replace(
    component,
    'export class App {',
    `$&
      readonly theme = injectData('device', 'theme');
      // @ts-expect-error Register knows of two themes.
      readonly mistake = () => this.theme.set('blue');`,
  );
  const button = `<button id="theme" (click)="theme.set('dark')">{{ theme() }}</button>`;
  replace(`${folder}/app.html`, '<router-outlet', `${button}$&`);
}

export const themeIn = (html) => /<button[^>]* id="theme"[^>]*>(\w+)</.exec(html)?.[1];

/** Chooses the dark theme and reloads. Gives the theme in the HTML that was served each time. */
export async function chooseDark(browser, url) {
  const profile = await browser.createBrowserContext();
  const page = await profile.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (line) => /error|warn/.test(line.type()) && problems.push(line.text()));
  const until = (test, ...args) => page.waitForFunction(test, { timeout: 60_000 }, ...args);
  // Angular takes this attribute off what it has hydrated.
  const shows = (theme) =>
    document.querySelector('app-root:not([ngh]) #theme')?.innerText === theme;

  const first = themeIn(await (await page.goto(url)).text());
  await until(shows, 'light');
  await page.locator('#theme').click();
  await until(() => document.cookie === 'theme=dark');
  const second = themeIn(await (await page.reload()).text());
  await until(shows, 'dark');

  assert.equal(await page.evaluate(() => document.cookie), 'theme=dark');
  assert.deepEqual(problems, []);
  await profile.close();
  return [first, second];
}
