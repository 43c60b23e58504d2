// Makes an app with the newest Angular CLI, outside the checkout, and installs the packed library.
// Builds it for production and uses it in Chromium, then runs its tests in Vitest.
// That CLI needs a newer Node than the library does: see newest_angular in .ci/run.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ARTICLES, SCENARIOS } from '../browser/drafts/scenario.mjs';
import { launchChromium } from '../browser/support/chromium.mjs';
import { serve } from '../browser/support/server.mjs';
import { root, run, SETTLED, temporaryFolder } from './support.mjs';

process.env.NG_CLI_ANALYTICS = 'false';
const folder = temporaryFolder();
const cwd = join(folder, 'app');
const ng = (...args) => run('npx', ['--no-install', 'ng', ...args], { cwd });

run('npm', ['pack', '--loglevel=warn', '--pack-destination', folder]);
const tarball = join(folder, readdirSync(folder)[0]);

const plainly = ['--defaults', '--interactive=false', '--skip-git', '--skip-install'];
run('npx', ['--yes', SETTLED, '@angular/cli@latest', 'new', 'app', ...plainly], { cwd: folder });
const packages = [tarball, '@ngrx/signals@latest', '@ngrx/store@latest'];
run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', SETTLED, ...packages], {
  cwd,
});
run('npm', ['ls', '--depth=0'], { cwd });

const app = readFileSync(join(root, 'spec/browser/drafts/app.ts'), 'utf8');
// The router's feature is stable from Angular 22 on.
writeFileSync(join(cwd, 'src/app/app.ts'), app.replaceAll('withExperimentalAuto', 'withAuto'));
copyFileSync(join(root, 'spec/browser/drafts/editor.ts'), join(cwd, 'src/app/editor.ts'));
copyFileSync(
  join(root, 'spec/package/newest-angular/app.test.ts'),
  join(cwd, 'src/app/app.spec.ts'),
);
writeFileSync(join(cwd, 'src/app/app.config.ts'), `export { appConfig } from './app';\n`);
const allowed = 'projects.app.architect.build.options.allowedCommonJsDependencies';
ng('config', allowed, '["localforage"]');

ng('build', '--configuration=production');
const server = await serve({ root: join(cwd, 'dist/app/browser'), routes: ARTICLES });
const browser = await launchChromium();
try {
  for (const [, play] of SCENARIOS) await play(browser, server.url);
  console.log('The production build works in Chromium.');
} finally {
  await Promise.all([browser.close(), server.close()]);
}

ng('test', '--watch=false');
