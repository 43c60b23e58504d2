import type { WorkspaceDefinition } from '@schematics/angular/utility';

export interface Application {
  readonly name: string;
  readonly sourceRoot: string;
  /** The names of its build's configurations. */
  readonly configurations: string[];
}

/** Angular's builders, and those that wrap one and take its options. */
const KNOWN_BUILDER = /:(application|browser|browser-esbuild)$/;

/** The application of that name, or else the only one. */
export function chooseApplication(workspace: WorkspaceDefinition, wanted?: string): Application {
  const applications = [...workspace.projects].filter(
    ([, project]) => project.extensions['projectType'] === 'application',
  );
  if (applications.length === 0) {
    throw new Error('This workspace has no application, and only an application provides a store.');
  }
  const [chosen, another] = applications.filter(([name]) => !wanted || name === wanted);
  if (!chosen || another) {
    const names = applications.map(([name]) => name).join(', ');
    throw new Error(`Run this again with --project and one of these applications: ${names}.`);
  }

  const [name, project] = chosen;
  const build = project.targets.get('build');
  if (!build || !KNOWN_BUILDER.test(build.builder)) {
    throw new Error(`The application "${name}" is not built by one of Angular's builders.`);
  }
  return {
    name,
    sourceRoot: project.sourceRoot ?? `${project.root}/src`,
    configurations: Object.keys(build.configurations ?? {}),
  };
}
