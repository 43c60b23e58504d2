import { fail } from '../../model/errors';

/** The `default`, `version` and `migrate` of an entry whose latest shape is `T`. */
export interface Versions<T> {
  /** What the steps, run in turn, make of nothing. */
  readonly default: T;
  /** The number of steps. */
  readonly version: number;
  /** Runs the steps after `fromVersion`. Data without a version has the first step's shape. */
  readonly migrate: (old: unknown, fromVersion: number | string) => T;
  /** A longer chain, whose last step makes the next shape from this one. Steps must be pure. */
  readonly add: <Next>(step: (previous: T) => Next) => Versions<Next>;
}

type Step = (previous?: unknown) => unknown;

/**
 * Builds an entry's `default`, `version` and `migrate` from its history, each step typed from the
 * one before. Use the chain as a declaration, or spread it into one. Only ever append steps.
 *
 * @example
 * const profile = versions()
 *   .add(() => ({ name: '' }))
 *   .add(({ name }) => ({ names: name.split(' ') }));
 * ContextStore.create({ entries: { user: { profile: { ...profile, ttl: '30d' } } } });
 */
export function versions(): { readonly add: <First>(first: () => First) => Versions<First> } {
  return { add: (first) => chain(append([], first)) };
}

function append(steps: readonly Step[], step: unknown): Step[] {
  if (typeof step !== 'function') {
    throw new TypeError(`Step ${steps.length + 1} of versions() must be a function.`);
  }
  return [...steps, step as Step];
}

function chain<T>(steps: readonly Step[]): Versions<T> {
  const runFrom = (index: number, start: unknown): T =>
    steps.slice(index).reduce((value, step) => step(value), start) as T;

  const declaration: Omit<Versions<T>, 'add'> = {
    default: runFrom(0, undefined),
    version: steps.length,
    migrate: (old, from) =>
      typeof from === 'number' && Number.isInteger(from) && from >= 0 && from <= steps.length
        ? runFrom(Math.max(from, 1), old)
        : fail(
            'migration-failed',
            `versions() knows the versions 0 to ${steps.length}, not ${JSON.stringify(from)}.`,
          ),
  };
  const add: Versions<T>['add'] = (step) => chain(append(steps, step));

  // Not enumerable, so that the chain holds only the fields of a declaration.
  return Object.defineProperty(declaration, 'add', { value: add }) as Versions<T>;
}
