import type { Warn } from '../errors';
import { quote, type Fields } from '../kinds';

/** Other libraries' names for an option, which no spelling would lead to. */
const ALIASES = Object.entries({
  partialKey: /^(key)?prefix$/i,
  dataPath: /^((sub|json|key)?paths?|fields?|property)$/i,
  storage: /^store$/,
  merge: /^deepMerge$/i,
  omit: /^(blacklist|exclude)$/,
  pick: /^(whitelist|partialize)$/,
});

/** Words that spare a part of what a call would remove. */
export const SPARING =
  /^(except|exclude|keep|only|filter|dryRun|user|subject|namespace)(Id|Keys)?$/;

/**
 * Calls `tell` for each option that is not known, with a message that names the nearest known one.
 * `meant` is that one, if the two are all but the same and it is not given as well. `hints` has
 * advice on options that people expect in vain.
 */
export function findUnknown(
  given: unknown,
  known: readonly string[],
  tell: (message: string, meant: string | undefined, name: string) => void,
  hints: Readonly<Record<string, string>> = {},
): void {
  const options = Object(given) as Fields;
  for (const name in options) {
    if (known.includes(name) || options[name] === undefined) continue;
    const wanted = ALIASES.find(([, alias]) => alias.test(name))?.[0] ?? name.replace(/Id$/, '');
    const [nearest] = [...known, ...Object.keys(hints)]
      .filter((other) => likeness(wanted, other) >= 0.5)
      .sort((a, b) => likeness(wanted, b) - likeness(wanted, a));
    const isSlip = nearest && likeness(wanted, nearest) >= 0.75 && !(nearest in options);
    tell(
      `There is no option ${quote(name)}. ${advice(nearest, known, hints)}`,
      isSlip ? nearest : undefined,
      name,
    );
  }
}

function advice(
  nearest: string | undefined,
  known: readonly string[],
  hints: Readonly<Record<string, string>>,
): string {
  if (known.length === 0) return 'The call takes no options.';
  if (!nearest) return `Known are ${known.join(', ')}.`;
  return known.includes(nearest) ? `Did you mean ${quote(nearest)}?` : `${hints[nearest] ?? ''}.`;
}

/** The share of their pairs of letters, in either order, that two names have in common, from 0 to 1. */
function likeness(a: string, b: string): number {
  const pairsOf = (name: string): string[] =>
    Array.from(` ${name}`, (_, at) =>
      Array.from(` ${name} `.slice(at, at + 2).toLowerCase())
        .sort()
        .join(),
    );
  const others = pairsOf(b);
  return (
    (2 * pairsOf(a).filter((pair) => others.includes(pair)).length) / (a.length + b.length + 2)
  );
}

/**
 * For the options of a call that sets something up. It warns of each unknown one, and throws a
 * `TypeError` if that looks meant for a `vital` one.
 */
export function checkOptions(warn: Warn, options: unknown, known: string[], vital: string[]): void {
  findUnknown(options, [...known, ...vital], (message, meant = '') => {
    if (vital.includes(meant)) throw new TypeError(message);
    warn('invalid-argument', message);
  });
}
