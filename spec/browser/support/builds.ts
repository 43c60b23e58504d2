import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundle } from './bundle.mjs';

/** The commit of each release. Its data, and its open tabs, are what later builds meet. */
export const RELEASES = {
  first: '199a203bd07730772fe47fc8d5f7ccd91beb70fa',
  second: '957ae0e76245f5d97a545eedee878f8cb84210f0',
};
const PAGE = join(__dirname, 'builds-page.ts');
// The package says that it has no side effects, which is not true of the test page.
const OPTIONS = { ignoreAnnotations: true };

async function bundleRelease(commit: string): Promise<string> {
  const root = mkdtempSync(join(tmpdir(), 'rxcs-release-'));
  try {
    const archive = join(root, 'lib.tar');
    try {
      execFileSync('git', ['archive', '--output', archive, commit, 'lib'], { stdio: 'pipe' });
    } catch (cause) {
      throw new Error(`This test needs commit ${commit}. Run: git fetch --unshallow`, { cause });
    }
    execFileSync('tar', ['-xf', archive, '-C', root]);
    return await bundle(PAGE, {
      ...OPTIONS,
      root,
      nodePaths: [join(process.cwd(), 'node_modules')],
    });
  } finally {
    rmSync(root, { recursive: true });
  }
}

/** Routes for a test page of each build: `/released`, made from `commit`, and `/current`. */
export async function routesOfBuilds(commit: string): Promise<Record<string, string>> {
  const page = (build: string) =>
    `<!doctype html><meta charset="utf-8"><script src="/${build}.js"></script>`;
  return {
    '/released': page('released'),
    '/released.js': await bundleRelease(commit),
    '/current': page('current'),
    '/current.js': await bundle(PAGE, OPTIONS),
  };
}
