import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const LIBRARY_SOURCES = [
  'lib',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'tsdown.config.mjs',
];

/** Calls `make`, unless the folder `output` was made from the `inputs` below `root` as they are. */
export async function whenChanged(root, inputs, output, make) {
  const hash = createHash('sha256');
  const add = (path) => {
    const file = join(root, path);
    if (statSync(file).isFile()) hash.update(`${path}\0`).update(readFileSync(file));
    else for (const name of readdirSync(file).sort()) add(join(path, name));
  };
  inputs.forEach(add);

  const stamp = join(output, '.made-from');
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  await make();
  writeFileSync(stamp, digest);
}
