import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const page = readFileSync(join(__dirname, '../../../docs/migrating.md'), 'utf8');
const examples = [...page.matchAll(/^```[jt]s\n([^]*?)^```/gm)].map(([, code]) => code);

/**
 * Runs the example of the manual that contains `words`, and gives its exports. Its lines that stand
 * for saved data are left out.
 */
export async function runExample(words: string, modules: object, globals: object = {}) {
  const code = examples.find((code) => code.includes(words));
  const { outputText } = ts.transpileModule(code.replace(/^.*\/\/ saved earlier$/gm, ''), {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 },
  });
  const exports: any = {};
  const given = { require: (name) => modules[name], exports, ...globals };
  const body = `return (async () => { ${outputText} })()`;
  await new Function(...Object.keys(given), body)(...Object.values(given));
  return exports;
}
