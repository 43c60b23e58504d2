import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { transformSync } from 'esbuild';
import { bundle } from '../../support/bundle.mjs';

const LIBRARIES = resolve('spec/auth-libraries/node_modules');

/** The example under a heading of the guide, as it is written. */
function exampleUnder(heading: string): string {
  const guide = readFileSync('docs/sign-in.md', 'utf8');
  const [, rest] = guide.split(`# ${heading}\n`);
  return /^```ts\n([^]*?)^```$/m.exec(rest)[1];
}

/** The exports of an example that imports nothing. `given` has what it declares. */
export function runExample(heading: string, given: object) {
  const { code } = transformSync(exampleUnder(heading), { loader: 'ts', format: 'cjs' });
  const module = { exports: {} as any };
  new Function('module', ...Object.keys(given), code)(module, ...Object.values(given));
  return module.exports;
}

/** Bundles an app of this folder, which can import `guide:` and a heading. */
export function bundleApp(name: string): Promise<string> {
  const guide = {
    name: 'guide',
    setup(bundler) {
      bundler.onResolve({ filter: /^guide:/ }, ({ path }) => ({
        path: path.slice(6),
        namespace: 'guide',
      }));
      bundler.onLoad({ filter: /./, namespace: 'guide' }, ({ path }) => ({
        contents: transformSync(exampleUnder(path), {
          loader: 'ts',
          tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
        }).code,
        resolveDir: __dirname,
      }));
    },
  };
  return bundle(resolve(__dirname, `${name}.ts`), {
    plugins: [guide],
    nodePaths: [LIBRARIES],
    ignoreAnnotations: true,
  });
}
