import type { Tree } from '@angular-devkit/schematics';
// Unlike `updateWorkspace`, it changes one item of an array, and keeps the comments around it.
import { JSONFile, type JSONPath } from '@schematics/angular/utility/json-file';
import { isArray } from '../../model/kinds';
import type { Application } from './application';
import { STORE_SIZE_KB } from './texts';

const ALLOWED = 'allowedCommonJsDependencies';

/** What `ng new` sets for the initial bundle. With the store, a new app that hydrates passes the first. */
const DEFAULT_BUDGET = [
  { limit: 'maximumWarning', text: '500kb', kB: 500 },
  { limit: 'maximumError', text: '1mb', kB: 1000 },
];

/** An application's build options in `angular.json`. */
export class BuildOptions {
  readonly #file: JSONFile;
  readonly #general: JSONPath;
  /** The general options, and those of each configuration, which take their place. */
  readonly #all: JSONPath[];

  constructor(tree: Tree, { name, configurations }: Application) {
    this.#file = new JSONFile(tree, 'angular.json');
    const targets = this.#file.get(['projects', name, 'targets']) ? 'targets' : 'architect';
    const build = ['projects', name, targets, 'build'];
    this.#general = [...build, 'options'];
    this.#all = [this.#general, ...configurations.map((one) => [...build, 'configurations', one])];
  }

  allowLocalForage(): void {
    const general = [...this.#general, ALLOWED];
    if (!this.#file.get(general)) this.#file.modify(general, ['localforage'], false);
    for (const options of this.#all) {
      const allowed = this.#file.get([...options, ALLOWED]);
      if (!isArray(allowed) || allowed.includes('localforage') || allowed.includes('*')) continue;
      this.#file.modify([...options, ALLOWED, allowed.length], 'localforage', false);
    }
  }

  /** Gives whether there was one. A budget that the team has chosen is theirs to change. */
  raiseDefaultBudget(): boolean {
    const budgets = this.#all
      .flatMap((options) => this.#itemsOf([...options, 'budgets']))
      .filter((budget) => this.#isDefault(budget));
    for (const budget of budgets) {
      for (const { limit, kB } of DEFAULT_BUDGET) {
        this.#file.modify([...budget, limit], `${kB + STORE_SIZE_KB}kB`, false);
      }
    }
    return budgets.length > 0;
  }

  #isDefault(budget: JSONPath): boolean {
    const read = (field: string): string =>
      String(this.#file.get([...budget, field])).toLowerCase();
    return (
      read('type') === 'initial' && DEFAULT_BUDGET.every(({ limit, text }) => read(limit) === text)
    );
  }

  #itemsOf(list: JSONPath): JSONPath[] {
    const items = this.#file.get(list);
    return isArray(items) ? items.map((_, index) => [...list, index]) : [];
  }
}
