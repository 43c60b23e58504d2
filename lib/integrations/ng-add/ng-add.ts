// Runs in the Angular CLI, which lends it these packages ("encapsulation" in collection.json).
import { callRule, SchematicsException, type Rule } from '@angular-devkit/schematics';
import { readWorkspace } from '@schematics/angular/utility';
import { lastValueFrom } from 'rxjs';
import { addProvider, findProvider } from './add-provider';
import { chooseApplication } from './application';
import { BuildOptions } from './build-options';
import { BY_HAND, NEXT_STEP, STORE_SIZE_KB } from './texts';

/** `ng add rx-context-store`. If it throws, the CLI writes none of its changes. */
export function ngAdd(options: { project?: string }): Rule {
  return async (tree, context) => {
    const { logger } = context;
    try {
      if (!tree.exists('angular.json')) throw new Error('There is no angular.json.');
      const workspace = await readWorkspace(tree);
      const application = chooseApplication(workspace, options.project);
      const build = new BuildOptions(tree, application);
      build.allowLocalForage();

      const provider = findProvider(tree, application.sourceRoot);
      if (provider) {
        logger.info(`The store is already provided, in ${provider}.`);
      } else {
        await lastValueFrom(callRule(addProvider(application), tree, context));
        const budget = build.raiseDefaultBudget()
          ? 'The default budget in angular.json is raised by as much.'
          : 'Allow for that in any budget of yours.';
        logger.info(`The store adds about ${STORE_SIZE_KB} kB before compression. ${budget}`);
        logger.info(NEXT_STEP);
      }
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      throw new SchematicsException(`${cause}\n\n${BY_HAND}`);
    }
  };
}
