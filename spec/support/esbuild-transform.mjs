import { transformSync } from 'esbuild';

// A Jest transform for ES modules. ts-jest takes many seconds over a package as large as Angular,
// and would leave the browser tests' .mjs helpers as they are, which Jest cannot require.
export default {
  process(source, file) {
    const { code } = transformSync(source, {
      sourcefile: file,
      sourcemap: file.includes('node_modules') ? false : 'inline',
      loader: file.endsWith('.ts') ? 'ts' : 'js',
      format: 'cjs',
      // Functions are sent to the page as text, so the target must need no helpers.
      target: 'es2022',
    });
    return { code };
  },
};
