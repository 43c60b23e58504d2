import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../support.mjs';

const options = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  resolveJsonModule: true,
  experimentalDecorators: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  jsx: ts.JsxEmit.ReactJSX,
  types: ['jest'],
  typeRoots: [join(root, 'node_modules/@types')],
  paths: {
    ...Object.fromEntries(
      ['@angular/router', 'angular-auth-oidc-client', 'oidc-client-ts'].map((name) => [
        name,
        [join(root, 'spec/auth-libraries/node_modules', name)],
      ]),
    ),
    'rx-context-store': [join(root, 'lib/index.ts')],
    'rx-context-store/*': ['*', 'add-ons/*', 'integrations/*'].map((folder) =>
      join(root, 'lib', folder, 'index.ts'),
    ),
  },
};

/** Type-checks the examples in `folder`, and gives the errors with their places in the pages. */
export function compile(examples, folder) {
  const pathOf = (example) => join(folder, example.file);
  examples.forEach((example) => writeFileSync(pathOf(example), example.code));

  // An augmentation reaches its whole program, so each example that has one gets its own.
  const augments = ({ code }) => /\bdeclare\s+(module|global)\b/.test(code);
  const groups = [
    examples.filter((example) => !augments(example)),
    ...examples.filter(augments).map((example) => [example]),
  ];
  const host = parseOnceHost();

  return groups.flatMap((group) => {
    const program = ts.createProgram(group.map(pathOf), options, host);
    return group.flatMap((example) => {
      const source = program.getSourceFile(pathOf(example));
      return ts.getPreEmitDiagnostics(program, source).map(({ start = 0, messageText }) => {
        const line = example.line + 1 + source.getLineAndCharacterOfPosition(start).line;
        return `${example.page}:${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
      });
    });
  });
}

function parseOnceHost() {
  const host = ts.createCompilerHost(options);
  const parsed = new Map();
  return {
    ...host,
    getSourceFile(file, ...rest) {
      if (!parsed.has(file)) parsed.set(file, host.getSourceFile(file, ...rest));
      return parsed.get(file);
    },
  };
}
