import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const WEEK = 7 * 86_400_000;

/**
 * For an install without a lock file, npm's flag that takes only versions that are a week old. A
 * registry's mirror may offer a new version before those that it depends on.
 */
export const SETTLED = `--before=${new Date(Date.now() - WEEK).toISOString()}`;

export const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

/** Each name that can be imported, with its built files. */
export function builtEntries() {
  const { name, exports } = readJson('package.json');
  if (!existsSync(join(root, 'dist'))) throw new Error('There is no dist/. Run `npm run build`.');
  return Object.entries(exports)
    .filter(([, target]) => target.import)
    .map(([subpath, target]) => ({
      name: name + subpath.slice(1),
      types: join(root, target.import.types),
      commonJsTypes: join(root, target.require.types),
    }));
}

/** A folder outside the checkout, removed when this process ends. */
export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'rxcs-')));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a program with its output shown, and throws unless it succeeds within `timeout`. */
export function run(program, args, { cwd = root, timeout = 900_000 } = {}) {
  const command = [program, ...args].join(' ');
  console.log(`$ ${command}`);
  const { status, error } = spawnSync(program, args, { cwd, timeout, stdio: 'inherit' });
  if (status !== 0) throw new Error(`Failed: ${command}`, { cause: error });
}
