// Installs the packed library beside the oldest Angular of its peer range, outside the checkout,
// then compiles and runs a small app there. Give another version as an argument to try that one.
import { execSync } from 'node:child_process';
import {
  copyFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, SETTLED } from './support.mjs';

const { peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const oldest = (name) => /\d+\.\d+\.\d+/.exec(peerDependencies[name])[0];
const version = process.argv[2] ?? oldest('@angular/core');
const ngrx = (name) => (process.argv[2] ? `^${parseInt(version)}` : oldest(name));

const folder = mkdtempSync(join(tmpdir(), 'oldest-angular-'));
const run = (command, cwd = folder) => execSync(command, { cwd, stdio: 'inherit' });
const writeJson = (name, value) => writeFileSync(join(folder, name), JSON.stringify(value));

try {
  run('node .ci/ensure-deps.mjs', root);
  run(`npm pack --loglevel=warn --pack-destination "${folder}"`, root);
  const [tarball] = readdirSync(folder);

  const angular = [
    'common',
    'compiler',
    'compiler-cli',
    'core',
    'forms',
    'platform-browser',
    'platform-server',
  ];
  writeJson('package.json', {
    type: 'module',
    // npm adds the TypeScript that this Angular asks for.
    dependencies: {
      ...Object.fromEntries(angular.map((name) => [`@angular/${name}`, version])),
      '@ngrx/signals': ngrx('@ngrx/signals'),
      '@ngrx/store': ngrx('@ngrx/store'),
      'rx-context-store': `file:${tarball}`,
      rxjs: oldest('rxjs'),
      'zone.js': '*',
    },
  });
  writeJson('tsconfig.json', {
    files: ['app.ts'],
    compilerOptions: {
      strict: true,
      target: 'ES2022',
      module: 'ES2022',
      moduleResolution: 'Bundler',
      outDir: 'out',
      types: [],
    },
    angularCompilerOptions: { strictTemplates: true },
  });
  copyFileSync(new URL('oldest-angular-app.ts', import.meta.url), join(folder, 'app.ts'));

  run(`npm install --ignore-scripts --no-audit --no-fund ${SETTLED}`);
  run('npx --no-install ngc');
  run('node out/app.js');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
