// Installs the dependencies of the root, or of the folder that is named, if any is missing or
// differs from the lock file.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = join(fileURLToPath(new URL('..', import.meta.url)), process.argv[2] ?? '');
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

function installedVersion(folder) {
  try {
    return readJson(folder, 'package.json').version;
  } catch {
    return undefined;
  }
}

// Optional packages are left out: most are binaries for other platforms.
const stale = Object.entries(readJson('package-lock.json').packages).find(
  ([folder, { version, optional }]) => folder && !optional && installedVersion(folder) !== version,
);

if (stale) {
  console.log(`Installing dependencies: ${stale[0]} is missing or out of date.`);
  // --ignore-scripts keeps `prepare` from building: tests run on the source, even if it is broken.
  const { status } = spawnSync('npm install --include=dev --ignore-scripts --no-audit --no-fund', {
    cwd: root,
    shell: true,
    stdio: 'inherit',
  });
  process.exit(status ?? 1);
}
