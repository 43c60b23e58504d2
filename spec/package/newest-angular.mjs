// Makes a workspace with the newest Angular CLI, outside the checkout, and sets up its two apps with
// `ng add`. Builds them for production and uses them in Chromium, then runs tests in Vitest.
// That CLI needs a newer Node than the library does: see newest_angular in .ci/run.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ARTICLES, SCENARIOS } from '../browser/drafts/scenario.mjs';
import { launchChromium } from '../browser/support/chromium.mjs';
import { serve } from '../browser/support/server.mjs';
import { addTheme, chooseDark, themeIn } from './newest-angular/theme.mjs';
import { createWorkspace } from './newest-angular/workspace.mjs';
import { root } from './support.mjs';

process.env.NG_CLI_ANALYTICS = 'false';
const workspace = createWorkspace();
const { ng, tryNg, path, write, replace, sources } = workspace;

function checkNgAdd() {
  const untouched = sources();
  const { status, output } = tryNg('add', 'rx-context-store');
  assert.equal(status, 1);
  assert.match(output, /--project[^]*by hand/);
  assert.deepEqual(sources(), untouched);

  for (const project of ['app', 'served']) ng('add', 'rx-context-store', '--project', project);
  const setUp = sources();
  ng('add', 'rx-context-store', '--project', 'served');
  assert.deepEqual(sources(), setUp);
}

/** Builds an application, which must give no warning, and serves it to `use`. */
async function withBuilt(project, routesOf, use) {
  assert.doesNotMatch(ng('build', project, '--configuration=production'), /warning/i);
  const server = await serve({ root: path(`dist/${project}/browser`), routes: await routesOf() });
  const browser = await launchChromium();
  try {
    await use(browser, server.url);
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

async function checkFirstValue() {
  addTheme(workspace, 'src/app');
  await withBuilt('app', () => ({}), chooseDark);
  console.log('A value survives a reload.');
}

async function checkServerRendering() {
  addTheme(workspace, 'projects/served/src/app');
  replace('projects/served/src/app/app.routes.server.ts', 'Mode.Prerender', 'Mode.Server');
  replace('angular.json', '"allowedHosts": []', '"allowedHosts": ["127.0.0.1"]');
  const server = pathToFileURL(path('dist/served/server/server.mjs'));
  const routesOf = async () => ({ '/': (await import(server)).reqHandler });

  await withBuilt('served', routesOf, async (browser, url) => {
    assert.deepEqual(await chooseDark(browser, url), ['light', 'dark']);
    const cookies = ['theme=dark', '', 'theme=7', 'theme=dark'];
    const pages = await Promise.all(cookies.map((cookie) => fetch(url, { headers: { cookie } })));
    const themes = await Promise.all(pages.map(async (page) => themeIn(await page.text())));
    assert.deepEqual(themes, ['dark', 'light', 'light', 'dark']);
    assert.match(pages[0].headers.get('vary'), /Cookie/);
  });
  console.log('The served HTML has the saved theme.');
}

async function checkEveryBinding() {
  const source = (file) => readFileSync(join(root, 'spec', file), 'utf8');
  // The router's feature is stable from Angular 22 on.
  const app = source('browser/drafts/app.ts').replaceAll('withExperimentalAuto', 'withAuto');
  write('src/app/app.ts', app);
  write('src/app/editor.ts', source('browser/drafts/editor.ts'));
  write('src/app/app.spec.ts', source('package/newest-angular/app.test.ts'));
  write('src/app/app.config.ts', `export { appConfig } from './app';\n`);
  rmSync(path('src/app/store-entries.ts'));

  await withBuilt(
    'app',
    () => ARTICLES,
    async (browser, url) => {
      for (const [, play] of SCENARIOS) await play(browser, url);
    },
  );
  console.log('Every binding works in Chromium.');
  ng('test', 'app', '--watch=false');
}

checkNgAdd();
await checkFirstValue();
await checkServerRendering();
await checkEveryBinding();
