import { execFileSync } from 'node:child_process';
import { bundle } from './support/bundle.mjs';
import { eventually, useSite } from './support/site';

const site = useSite();
let routes: Record<string, string>;

beforeAll(async () => {
  // The package says that it has no side effects, which is not true of these scripts.
  const options = { ignoreAnnotations: true };
  const input = await bundle('spec/browser/hydration/server.ts', { ...options, platform: 'node' });
  routes = {
    '/news': execFileSync(process.execPath, { input, encoding: 'utf8' }),
    '/app.js': await bundle('spec/browser/hydration/browser.ts', options),
  };
});

async function open(user: string) {
  Object.assign(site.routes, routes);
  const tab = await site.open(`/news?${user}`);
  await tab.run(async () => void (await started));
  return tab;
}

const shown = () => {
  const last = [...document.querySelectorAll('p')].at(-1);
  return [last.textContent, last === rendered];
};

it("injectCached keeps the server's markup, and then updates it in place", async () => {
  const tab = await open('ada');
  expect(await tab.run(shown)).toEqual(['Rendered for ada in 1970', true]);

  await tab.run(() => answer());
  await eventually(tab, shown).toEqual(['Loaded for ada in 1970', true]);
});

it('injectCached gives another user nothing of what the server rendered', async () => {
  const tab = await open('bob');
  expect(await tab.run(() => document.querySelector('x-app').textContent)).toMatch(/^Wait\w+$/);

  await tab.run(() => answer());
  await eventually(tab, shown).toEqual(['Loaded for bob in 1970', false]);
});

it('the server puts no encrypted value into the page', () => {
  expect(routes['/news']).toContain('<i>true</i>');
  expect(routes['/news']).not.toContain('a secret');
});
