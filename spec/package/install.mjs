// Installs the package as its users do, outside the checkout, and puts it to work there.
// The tarball holds the working tree; the git URL gives the last commit.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkShippedManual } from './shipped-manual.mjs';
import { readJson, root, run, SETTLED, temporaryFolder } from './support.mjs';

const bin = (folder, name) => join(folder, 'node_modules', '.bin', name);

function pack() {
  const folder = temporaryFolder();
  run('npm', ['pack', '--loglevel=warn', '--pack-destination', folder]);
  const tarball = join(folder, readdirSync(folder)[0]);
  run(bin(root, 'publint'), ['run', tarball, '--strict']);
  run(bin(root, 'attw'), [tarball, '--format', 'ascii']);
  return tarball;
}

function createProject(source, versions) {
  const { packages } = readJson('package-lock.json');
  const tools = ['rxjs', 'typescript', 'jest', 'jest-environment-jsdom', 'ts-jest', '@types/jest'];
  const manifest = {
    private: true,
    dependencies: {
      ...Object.fromEntries(tools.map((name) => [name, packages[`node_modules/${name}`].version])),
      ...versions,
    },
    jest: { preset: 'ts-jest', testEnvironment: 'jsdom' },
  };

  const folder = temporaryFolder();
  cpSync(join(root, 'spec/package/consumer'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  const install = ['install', '--no-audit', '--no-fund', '--loglevel=error'];
  run('npm', [...install, SETTLED], { cwd: folder });
  // On its own, since a git install builds with this project's lock file, which may be newer.
  run('npm', [...install, source], { cwd: folder });
  return folder;
}

function check(cwd) {
  checkShippedManual(join(cwd, 'node_modules/rx-context-store'));
  for (const peer of ['@angular/core', 'react']) {
    assert(!existsSync(join(cwd, 'node_modules', peer)), `The package brought in ${peer}.`);
  }
  // A timer or channel left open shows as a timeout.
  run('node', ['import.mjs'], { cwd, timeout: 60_000 });
  run('node', ['require.cjs'], { cwd, timeout: 60_000 });
  run(bin(cwd, 'jest'), ['--runInBand'], { cwd });

  // The same source as an ES module and as CommonJS, since each has its own declarations.
  for (const [file, module, resolution] of [
    ['register.mts', 'nodenext', 'nodenext'],
    ['register.cts', 'node16', 'node16'],
    ['register.ts', 'preserve', 'bundler'],
  ]) {
    if (file !== 'register.ts') cpSync(join(cwd, 'register.ts'), join(cwd, file));
    const options = ['--strict', '--noEmit', '--target', 'es2022', '--types', 'jest'];
    run(bin(cwd, 'tsc'), [file, ...options, '--module', module, '--moduleResolution', resolution], {
      cwd,
    });
  }
}

// One of the two gets the oldest RxJS that the package accepts.
const oldestRxjs = /\d+\.\d+\.\d+/.exec(readJson('package.json').peerDependencies.rxjs)[0];
const sources = {
  tarball: () => createProject(`file:${pack()}`, { rxjs: oldestRxjs }),
  git: () => createProject(`git+${pathToFileURL(root)}`),
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sources);

for (const name of chosen) {
  assert(Object.hasOwn(sources, name), `Unknown source "${name}". Choose tarball or git.`);
  check(sources[name]());
  console.log(`The package works when installed from ${name}.`);
}
