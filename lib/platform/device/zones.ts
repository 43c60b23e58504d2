interface Zone {
  readonly parent: Zone | null;
  get(property: string): unknown;
  run<T>(task: () => T): T;
}

export type Runner = <T>(task: () => T) => T;

/**
 * With zone.js, a pending timer keeps an Angular app unstable, and a change made outside its zone
 * is not painted. So timers run `outside` it, and subscribers `inside` the store's own zone.
 */
export function currentZones(): { inside: Runner; outside: Runner } {
  const inner = (globalThis as { Zone?: { current: Zone } }).Zone?.current;
  let outer = inner;
  while (outer?.parent && outer.get('isAngularZone')) outer = outer.parent;
  const runner =
    (zone: Zone | undefined): Runner =>
    (task) =>
      zone && inner !== outer ? zone.run(task) : task();
  return { inside: runner(inner), outside: runner(outer) };
}
