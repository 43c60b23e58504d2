// Takes a JSON list of [file, line], and prints for each whether the project's ESLint refuses the
// line's import in that file. ESLint loads its configuration with import(), which Jest lacks.
import { join } from 'node:path';
import { ESLint } from 'eslint';

const eslint = new ESLint({
  cwd: join(import.meta.dirname, '../..'),
  ruleFilter: ({ ruleId }) => ruleId === 'no-restricted-imports',
  // The files do not exist, and this rule needs no types.
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
});

async function isRefused([filePath, line]) {
  const [{ messages }] = await eslint.lintText(line, { filePath });
  const other = messages.find(({ ruleId }) => ruleId !== 'no-restricted-imports');
  if (other) throw new Error(`${filePath}: ${other.message}`);
  return messages.length > 0;
}

console.log(JSON.stringify(await Promise.all(JSON.parse(process.argv[2]).map(isRefused))));
