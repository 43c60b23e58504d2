import { StoreError, type Report } from '../../model/errors';
import { hasFields, type Fields } from '../../model/kinds';
import { isEqual } from '../../model/values/equal';
import { carryOver, changesBeside, changesOf, isEmpty, widened, withChanges } from './changes';
import { copy } from './copy';
import type { Initial } from './initial';
import { watchRecord } from './record';
import { fill, type Rules } from './rules';

/** What makes a host a form's draft. */
export interface DraftSource {
  /** Gives the record that is being edited, as the same object while it stays, or `undefined`. */
  readonly base: (() => unknown) | undefined;
  readonly ask: boolean;
}

/** A form needs every field, so one that a draft or a record lacks is filled in at any depth. */
export function draftRules(initial: Initial, { base, ask }: DraftSource, report: Report): Rules {
  const records = base && watchRecord(base);
  /** The record that the form shows. */
  let record: unknown;
  /** That record, with every field. It is never handed out, since Signal Forms writes on rows. */
  let filled: Fields | undefined;
  let savedPartOfFilled: Fields | undefined;
  /** The owner and key. A lock is no new visit, so the user is not asked again after it. */
  let visit: unknown;
  let wasApplied = false;

  const origin = (): Fields => (filled ? copy(filled) : (initial.get() as Fields));

  function show(next: unknown): void {
    if (next !== undefined && next !== record && !hasFields(next)) {
      report(
        new StoreError('invalid-value', 'The base of a draft must be an object or undefined.'),
      );
    }
    record = next;
    filled = hasFields(next) ? (copy(fill(initial.get(), next, true)) as Fields) : undefined;
    savedPartOfFilled = undefined;
  }

  return {
    origin,
    isReady: () => !records || !!filled,
    isBehind: () => !!records?.isBehind(),
    follow({ owner, needsKey }, key, { isReset, wasErased }) {
      wasApplied &&= isEqual(visit, [owner, key]);
      visit = [owner, key];
      records?.follow(owner, key, wasErased);
      const next = owner && !needsKey ? records?.get() : undefined;
      if (next === record && !isReset) return undefined;
      const former = origin();
      show(next);
      return (state) => carryOver(former, state, origin());
    },
    toState: (saved) =>
      fill(initial.get(), filled ? withChanges(origin(), saved as Fields) : saved, true),
    toSaved(part, partOf) {
      if (!filled) return part;
      savedPartOfFilled ??= partOf(filled) as Fields;
      const changes = changesOf(savedPartOfFilled, part as Fields);
      return isEmpty(changes) ? undefined : changes;
    },
    startOf: (last, next) =>
      savedPartOfFilled ? widened(savedPartOfFilled, (last ?? {}) as Fields, next as Fields) : last,
    // A keystroke into a field that only looks empty must not replace an hour of work.
    early(since, mine, saved) {
      const typed = changesOf(since as Fields, mine as Fields);
      if (isEmpty(typed)) return mine;
      const kept = changesBeside(changesOf(origin(), saved() as Fields), typed);
      return withChanges(since as Fields, kept);
    },
    asks: () => ask && !wasApplied,
    onApplied: () => void (wasApplied = true),
  };
}
