import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { globSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, SETTLED, temporaryFolder } from '../support.mjs';

/** These are released together and need each other's version, but a mirror may lack one of them. */
const TOOLS = ['@angular/cli', '@angular/build', '@angular/ssr'];

function newestOfAllTools() {
  const before = new Date(SETTLED.split('=')[1]);
  const times = TOOLS.map((name) =>
    JSON.parse(execFileSync('npm', ['view', name, 'time', '--json'])),
  );
  return Object.keys(times[0])
    .filter((version) => /^[\d.]+$/.test(version))
    .filter((version) => times.every((time) => new Date(time[version]) < before))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .at(-1);
}

/** A new workspace with the packed library, and two applications: `app`, and `served` with SSR. */
export function createWorkspace() {
  const folder = temporaryFolder();
  const cwd = join(folder, 'app');
  run('npm', ['pack', '--loglevel=warn', '--pack-destination', folder]);
  const tarball = join(folder, readdirSync(folder)[0]);

  const version = newestOfAllTools();
  const cli = ['--yes', SETTLED, `@angular/cli@${version}`];
  const plainly = ['--defaults', '--interactive=false', '--skip-install'];
  run('npx', [...cli, 'new', 'app', '--skip-git', ...plainly], { cwd: folder });
  run('npx', [...cli, 'generate', 'application', 'served', '--ssr', ...plainly], { cwd });
  const tools = TOOLS.map((name) => `${name}@${version}`);
  const packages = [tarball, ...tools, '@ngrx/signals@latest', '@ngrx/store@latest'];
  run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', SETTLED, ...packages], {
    cwd,
  });
  run('npm', ['ls', '--depth=0'], { cwd });

  const path = (file) => join(cwd, file);
  const read = (file) => readFileSync(path(file), 'utf8');
  const write = (file, text) => writeFileSync(path(file), text);

  function tryNg(...args) {
    const options = { cwd, encoding: 'utf8', timeout: 900_000 };
    const { status, stdout, stderr } = spawnSync(path('node_modules/.bin/ng'), args, options);
    console.log(`$ ng ${args.join(' ')}\n${stdout}${stderr}`);
    return { status, output: `${stdout}${stderr}` };
  }

  return {
    path,
    write,
    tryNg,
    ng(...args) {
      const { status, output } = tryNg(...args);
      assert.equal(status, 0, `Failed: ng ${args.join(' ')}`);
      return output;
    },
    replace(file, part, next) {
      assert(read(file).includes(part), `${file} lacks "${part}".`);
      write(file, read(file).replace(part, next));
    },
    sources: () =>
      globSync(['*.json', '{src,projects}/**/*.ts'], { cwd }).map((file) => [file, read(file)]),
  };
}
