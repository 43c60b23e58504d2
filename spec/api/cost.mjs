// What declared entries cost the compiler: `node spec/api/cost.mjs` prints counts and times.
// Each program makes the same 600 calls, and holds the same 200 recursive types.
import { join } from 'node:path';
import ts from 'typescript';

const ENTRIES = 200;
const ROUNDS = Number(process.argv[2] ?? 7);
const file = join(import.meta.dirname, 'app.ts').replaceAll('\\', '/');
const options = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  types: [],
  strict: true,
  paths: { 'rx-context-store': [join(import.meta.dirname, '../../lib/index.ts')] },
};

function app({ declared, used = ENTRIES }) {
  const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');
  return `import { ContextStore } from 'rx-context-store';
    import { z } from 'zod';
    ${lines(
      Math.max(declared, ENTRIES),
      (n) => `const Tree${n} = z.object({ name${n}: z.string(), size: z.number(),
        get children() { return z.array(Tree${n}); } });
      export const probe${n}: number = Tree${n}.parse(0).children[0].size;`,
    )}
    const store = ContextStore.create({
      ${declared ? `entries: { user: { ${lines(declared, (n) => `key${n}: { schema: Tree${n} },`)} } }` : ''}
    });
    ${lines(
      used,
      (n) => `store.select('user', 'key${n}', 'children.0.children.1.name${n}');
      store.setData('user', 'key${n}', 1, { dataPath: 'children.0.size' });
      store.updateData('user', 'key${n}', (tree) => tree);`,
    )}`;
}

const parsed = new Map();

function check(text) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (name, version) => {
    if (name === file) return ts.createSourceFile(name, text, version);
    if (!parsed.has(name)) parsed.set(name, getSourceFile(name, version));
    return parsed.get(name);
  };
  const program = ts.createProgram([file], options, host);
  program.getTypeChecker();

  const start = performance.now();
  const errors = program.getSemanticDiagnostics(program.getSourceFile(file));
  const ms = performance.now() - start;
  if (errors.length > 0) throw new Error(ts.formatDiagnostics(errors.slice(0, 3), host));
  return { ms, instantiations: program.getInstantiationCount() };
}

const apps = {
  undeclared: app({ declared: 0 }),
  declared: app({ declared: ENTRIES }),
  'declared, no calls': app({ declared: ENTRIES, used: 0 }),
  'twice as many declared': app({ declared: 2 * ENTRIES }),
  'twice as many declared, no calls': app({ declared: 2 * ENTRIES, used: 0 }),
};
const rounds = Array.from({ length: ROUNDS }, () => Object.values(apps).map(check));
const median = (column) =>
  rounds.map((round) => round[column].ms).sort((a, b) => a - b)[ROUNDS >> 1];

const results = Object.keys(apps).map((name, column) => [
  name,
  {
    instantiations: rounds[0][column].instantiations,
    ms: Math.round(median(column)),
    ratio: Number((median(column) / median(0)).toFixed(2)),
  },
]);
console.log(JSON.stringify(Object.fromEntries(results), null, 2));
