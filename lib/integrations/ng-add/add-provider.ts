import { callRule, type Rule, type Tree } from '@angular-devkit/schematics';
import { addRootProvider } from '@schematics/angular/utility';
import { lastValueFrom } from 'rxjs';
import type { Application } from './application';
import { ENTRIES, ENTRIES_MODULE } from './texts';

const CALL = 'provideContextStore(';

/** The file of the application that provides the store, if one does. */
export function findProvider(tree: Tree, sourceRoot: string): string | undefined {
  let found: string | undefined;
  tree.getDir(sourceRoot).visit((path) => {
    const isSource = path.endsWith('.ts') && !/\.(spec|test|stories)\.ts$/.test(path);
    if (isSource && tree.readText(path).includes(CALL)) found ??= path.slice(1);
  });
  return found;
}

/** Adds the provider, and a file of entries beside it. */
export function addProvider({ name, sourceRoot }: Application): Rule {
  const insert = addRootProvider(name, ({ code, external }) => {
    const provide = external('provideContextStore', 'rx-context-store/angular');
    return code`${provide}({ entries: ${external('storeEntries', `./${ENTRIES_MODULE}`)} })`;
  });

  return async (tree, context) => {
    const before = tree.branch();
    await lastValueFrom(callRule(insert, tree, context));
    const path = findProvider(tree, sourceRoot);
    if (!path || hidesProviders(before.readText(path), tree.readText(path))) {
      throw new Error(`The providers of "${name}" are not written as a plain array.`);
    }
    const entriesPath = path.replace(/[^/]+$/, `${ENTRIES_MODULE}.ts`);
    if (tree.exists(entriesPath)) throw new Error(`${entriesPath} already exists.`);
    tree.create(entriesPath, ENTRIES);
  };
}

/**
 * Where Angular's helper finds no array of providers, it adds one to the config.
 * That would take the place of those that come from a variable or a spread.
 */
function hidesProviders(before: string, after: string): boolean {
  const lists = (text: string): number => text.split(/\bproviders\b/).length - 1;
  const mayHaveHadSome = lists(before) > 0 || before.includes('...');
  return lists(after) > lists(before) && mayHaveHadSome;
}
