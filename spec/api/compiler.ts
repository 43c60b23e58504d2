import { join } from 'node:path';
import ts from 'typescript';

const root = join(__dirname, '../..');

const options: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ['lib.es2022.d.ts', 'lib.dom.d.ts'],
  types: [],
  strict: true,
  skipLibCheck: true,
  noEmit: true,
  paths: {
    'rx-context-store': [join(root, 'lib/index.ts')],
    'rx-context-store/*': ['*', 'add-ons/*', 'integrations/*'].map((folder) =>
      join(root, 'lib', folder, 'index.ts'),
    ),
  },
};

// Projects share parsed files, which is most of the compiler's work.
const registry = ts.createDocumentRegistry();

/** A TypeScript project of files that exist in memory only, beside this one. */
export function createProject() {
  const files = new Map<string, string>();
  const read = (file: string) => files.get(file) ?? ts.sys.readFile(file);
  const service = ts.createLanguageService(
    {
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => options,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getProjectVersion: () => String(files.size),
      getScriptFileNames: () => [...files.keys()],
      getScriptVersion: (file) => files.get(file) ?? '',
      getScriptSnapshot: (file) => {
        const text = read(file);
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
      },
      fileExists: (file) => files.has(file) || ts.sys.fileExists(file),
      readFile: read,
    },
    registry,
  );

  return {
    service,
    add(text: string, name = `case-${files.size}`) {
      const file = join(__dirname, `${name}.ts`).replaceAll('\\', '/');
      files.set(file, text);
      return file;
    },
    errors: (file: string) =>
      [...service.getSyntacticDiagnostics(file), ...service.getSemanticDiagnostics(file)].map(
        ({ code, messageText }) => ({
          code,
          message: ts.flattenDiagnosticMessageText(messageText, '\n'),
        }),
      ),
  };
}

/** Errors about types. A slip in a case, such as an unknown name, must not pass for a refusal. */
const MISMATCHES = [2322, 2339, 2345, 2353, 2540, 2551, 2559, 2561, 2739, 2740, 2741, 2769, 2820];

const SAME = `type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;`;

/** Declares Jest tests. Each case is a file of one project, and sees the names that `fixture` exports. */
export function typeTests(imports: string, fixture: string) {
  const project = createProject();
  const fixtureFile = project.add(imports + fixture, 'fixture');
  const names = [...fixture.matchAll(/export (?:declare )?\w+ (\w+)/g)].map(([, name]) => name);
  const header = `${imports}\nimport { ${names.join(', ')} } from './fixture';\n`;
  const timeout = 120_000;

  it('compiles the fixture', () => expect(project.errors(fixtureFile)).toEqual([]), timeout);

  return {
    infers(expression: string, type: string) {
      const file = project.add(
        `${header}${SAME}
        const actual = ${expression};
        const same: Same<typeof actual, ${type}> extends true ? true : { got: typeof actual } = true;`,
      );
      it(`${expression} is ${type}`, () => expect(project.errors(file)).toEqual([]), timeout);
    },

    accepts(code: string) {
      const file = project.add(header + code);
      it(`accepts ${code}`, () => expect(project.errors(file)).toEqual([]), timeout);
    },

    rejects(code: string, mention = '') {
      const file = project.add(header + code);
      const check = () => {
        const errors = project.errors(file);
        expect(errors).not.toEqual([]);
        expect(errors.filter(({ code }) => !MISMATCHES.includes(code))).toEqual([]);
        expect(errors[0].message).toContain(mention);
      };
      it(`rejects ${code}`, check, timeout);
    },

    /** `|` marks the cursor. */
    completes(code: string, expected: string[]) {
      const file = project.add(header + code.replace('|', ''));
      const check = () => {
        const cursor = header.length + code.indexOf('|');
        const offered = project.service.getCompletionsAtPosition(file, cursor, {})?.entries ?? [];
        expect(offered.flatMap(({ name }) => name || []).sort()).toEqual([...expected].sort());
      };
      it(`completes ${code}`, check, timeout);
    },
  };
}
