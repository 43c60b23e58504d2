/** @jest-environment node */
import { callRule, Tree } from '@angular-devkit/schematics';
import { SchematicTestRunner } from '@angular-devkit/schematics/testing';
import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { ngAdd } from '../../../lib/integrations/ng-add/ng-add';

// It ships as an ES module only, and draws the progress of an install, which no test runs.
jest.mock('ora', () => ({}));

const angular = new SchematicTestRunner(
  'angular',
  join(require.resolve('@schematics/angular/package.json'), '../collection.json'),
);
const PROVIDER = 'provideContextStore({ entries: storeEntries })';
const CONFIG = '/projects/shop/src/app/app.config.ts';

/** A workspace as Angular's CLI makes it. */
async function workspace(...projects: [kind: string, options: object][]): Promise<Tree> {
  const options = { name: 'all', version: '21.2.0', newProjectRoot: 'projects' };
  let tree = await angular.runSchematic('workspace', options);
  for (const [kind, options] of projects) tree = await angular.runSchematic(kind, options, tree);
  return treeOf(filesOf(tree));
}
const app = (name: string, options = {}): [string, object] => ['application', { name, ...options }];
const library: [string, object] = ['library', { name: 'kit' }];

function filesOf(tree: Tree): Record<string, string> {
  const files = {};
  tree.visit((path, file) => (files[path] = file.content.toString()));
  return files;
}

function treeOf(files: Record<string, string>): Tree {
  const tree = Tree.empty();
  for (const [path, text] of Object.entries(files)) tree.create(path, text);
  return tree;
}

/** Gives the files that changed, and what was said. */
async function add(tree: Tree, options = {}) {
  const before = filesOf(tree);
  const said = [];
  const context: any = { logger: { info: (text) => said.push(text) } };
  await lastValueFrom(callRule(ngAdd(options), tree, context));
  const changed = Object.entries(filesOf(tree)).filter(([path, text]) => text !== before[path]);
  return { changed: Object.fromEntries(changed), said: said.join('\n') };
}

const buildOf = (tree: Tree) =>
  (tree.readJson('angular.json') as any).projects.shop.architect.build;

function editBuild(tree: Tree, edit: (build) => void): void {
  const json: any = tree.readJson('angular.json');
  edit(json.projects.shop.architect.build);
  tree.overwrite('angular.json', JSON.stringify(json, null, 2));
}

const configOf = (body: string) => (tree: Tree) =>
  tree.overwrite(CONFIG, `import { base } from './base';\nexport const appConfig = ${body};\n`);

describe('ng add', () => {
  it('sets up a standalone application', async () => {
    const tree = await workspace(app('shop'));
    const { changed, said } = await add(tree);
    const entries = '/projects/shop/src/app/store-entries.ts';

    expect(Object.keys(changed).sort()).toEqual(['/angular.json', CONFIG, entries]);
    expect(changed[CONFIG]).toContain(PROVIDER);
    expect(changed[CONFIG]).toContain('provideRouter(routes)');
    expect(changed[CONFIG]).toContain("{ provideContextStore } from 'rx-context-store/angular'");
    expect(changed[CONFIG]).toContain("{ storeEntries } from './store-entries'");
    expect(changed[entries]).toContain('interface Register');
    expect(buildOf(tree).options.allowedCommonJsDependencies).toEqual(['localforage']);
    expect(buildOf(tree).configurations.production.budgets).toEqual([
      { type: 'initial', maximumWarning: '750kB', maximumError: '1250kB' },
      { type: 'anyComponentStyle', maximumWarning: '4kB', maximumError: '8kB' },
    ]);
    expect(said).toContain('The default budget in angular.json is raised');
  });

  it('sets up an application with an NgModule', async () => {
    const { changed } = await add(await workspace(app('shop', { standalone: false })));
    expect(changed['/projects/shop/src/app/app-module.ts']).toContain(PROVIDER);
    expect(changed).toHaveProperty(['/projects/shop/src/app/store-entries.ts']);
  });

  it('puts the entries beside a main.ts that has no config', async () => {
    const tree = await workspace(app('shop'));
    const main = '/projects/shop/src/main.ts';
    tree.overwrite(main, tree.readText(main).replace('App, appConfig', 'App'));
    const { changed } = await add(tree);
    expect(changed[main]).toContain(`providers: [${PROVIDER}]`);
    expect(changed).toHaveProperty(['/projects/shop/src/store-entries.ts']);
  });

  it.each([true, false])('changes nothing the second time (standalone: %s)', async (standalone) => {
    const tree = await workspace(app('shop', { standalone }));
    await add(tree);
    tree.overwrite('/projects/shop/src/app/store-entries.ts', '// The team has changed this.');
    const { changed, said } = await add(tree);
    expect(changed).toEqual({});
    expect(said).toContain('already provided, in projects/shop/src/app/app');
  });

  it('only allows localForage where the store was provided by hand', async () => {
    const tree = await workspace(app('shop'));
    tree.create('/projects/shop/src/core.ts', 'export const core = [provideContextStore()];');
    expect(Object.keys((await add(tree)).changed)).toEqual(['/angular.json']);
    expect(buildOf(tree).configurations.production.budgets[0].maximumWarning).toBe('500kB');
  });

  it("does not take a test's provider for the application's", async () => {
    const tree = await workspace(app('shop'));
    tree.create('/projects/shop/src/cart.spec.ts', 'provideContextStore();');
    expect((await add(tree)).changed[CONFIG]).toContain(PROVIDER);
  });

  it('chooses the only application among libraries', async () => {
    expect((await add(await workspace(library, app('shop')))).changed[CONFIG]).toContain(PROVIDER);
  });

  it('sets up the named one of several applications, and no other', async () => {
    const tree = await workspace(app('admin'), app('shop'));
    const { changed } = await add(tree, { project: 'shop' });
    expect(changed[CONFIG]).toContain(PROVIDER);
    expect(Object.keys(changed).join()).not.toContain('admin');
    expect(changed['/angular.json'].match(/localforage|750kB/g)).toHaveLength(2);
  });

  it('finds a build that stands under "targets"', async () => {
    const tree = await workspace(app('shop'));
    tree.overwrite('angular.json', tree.readText('angular.json').replace('architect', 'targets'));
    const { changed } = await add(tree);
    expect(changed['/angular.json'].match(/architect|localforage/g)).toEqual(['localforage']);
  });

  it("keeps the team's comments, lists and budget in angular.json", async () => {
    const tree = await workspace(app('shop'));
    editBuild(tree, ({ options, configurations }) => {
      options.allowedCommonJsDependencies = ['lodash'];
      configurations.production.allowedCommonJsDependencies = ['dayjs'];
      configurations.production.budgets[0].maximumWarning = '450kB';
    });
    const text = tree.readText('angular.json').replace('"lodash"', '// For charts.\n"lodash",');
    tree.overwrite('angular.json', `/* Ask before you edit. */\n${text}`);
    const { changed, said } = await add(tree);

    const { options, configurations } = buildOf(tree);
    expect(changed['/angular.json']).toMatch(/Ask before you edit[^]*For charts/);
    expect(options.allowedCommonJsDependencies).toEqual(['lodash', 'localforage']);
    expect(configurations.production.allowedCommonJsDependencies).toEqual(['dayjs', 'localforage']);
    expect(configurations.production.budgets[0]).toMatchObject({ maximumWarning: '450kB' });
    expect(said).toContain('Allow for that in any budget of yours');
  });
});

// The CLI writes nothing for a schematic that fails, which spec/package/newest-angular.mjs checks.
describe('ng add refuses, and gives the steps to take by hand,', () => {
  async function expectRefusal(tree: Tree, cause: string, options = {}) {
    const refusal = add(tree, options);
    await expect(refusal).rejects.toThrow(cause);
    await expect(refusal).rejects.toThrow(/by hand[^]*Register[^]*provideContextStore[^]*forage/);
  }

  it('among several applications, unless one of them is named', async () => {
    const tree = await workspace(app('admin'), app('shop'), library);
    for (const project of [undefined, 'kit', 'shpo']) {
      await expectRefusal(tree, '--project and one of these applications: admin, shop.', {
        project,
      });
    }
  });

  it('in a workspace of libraries', async () => {
    await expectRefusal(await workspace(library), 'has no application');
  });

  it('without an angular.json', async () => {
    const tree = treeOf({ 'nx.json': '{}', 'apps/shop/project.json': '{}' });
    await expectRefusal(tree, 'There is no angular.json');
  });

  it.each<[string, (tree: Tree) => void, string]>([
    ['a broken angular.json', (tree) => tree.overwrite('angular.json', '[]'), 'Invalid workspace'],
    [
      'another builder',
      (tree) => editBuild(tree, (build) => (build.builder = '@analogjs/platform:vite')),
      "not built by one of Angular's builders",
    ],
    [
      'a main.ts that only loads another file',
      (tree) => tree.overwrite('/projects/shop/src/main.ts', "import('./bootstrap');"),
      'Bootstrap call not found',
    ],
    ['providers in a variable', configOf('{ providers: base }'), 'plain array'],
    ['providers in a spread', configOf('{ ...base }'), 'plain array'],
    ['a config that a function makes', configOf('base()'), 'Cannot statically analyze'],
    [
      'a file of that name',
      (tree) => tree.create('/projects/shop/src/app/store-entries.ts', ''),
      'store-entries.ts already exists',
    ],
  ])('with %s', async (_, change, cause) => {
    const tree = await workspace(app('shop'));
    change(tree);
    await expectRefusal(tree, cause);
  });

  it("with an NgModule's providers in a variable", async () => {
    const tree = await workspace(app('shop', { standalone: false }));
    const path = '/projects/shop/src/app/app-module.ts';
    tree.overwrite(path, tree.readText(path).replace(/providers: \[[^\]]*\]/, 'providers: base'));
    await expectRefusal(tree, 'plain array');
  });
});
