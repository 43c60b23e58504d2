import { untracked, type WritableSignal } from '@angular/core';
import type { Restore } from '../../../add-ons/persist/host';
import { dropPendingText, markRestored, type Field } from './field-tree';
import { flushInput, pendingInput } from './pending-input';

/** Restores a model, and keeps the state of the Signal Form on it in step. */
export interface FormLink {
  connect(form: Field): void;
  readonly restore: Restore;
  /** Runs `work` where the form may be computing a field, and so cannot be asked for one. */
  duringRead(work: () => void): void;
  /** Whether a write to the model is only the form giving up its pending text. */
  isDropping(): boolean;
}

/** The restores that the form has yet to hear of. */
interface Missed {
  readonly before: unknown;
  readonly isReset: boolean;
  readonly origin: () => unknown;
}

export function formLink(model: WritableSignal<unknown>): FormLink {
  let form: Field | undefined;
  let missed: Missed | undefined;
  let reads = 0;
  let isDropping = false;

  /** Undoes what `work` makes the form write. */
  function dropping(work: () => void): void {
    const kept = model();
    isDropping = true;
    try {
      work();
    } finally {
      isDropping = false;
      model.set(kept);
    }
  }

  function resetForm(root: Field): void {
    dropping(() => dropPendingText(root));
    root().reset();
  }

  function tellForm(): void {
    if (!form || !missed) return;
    const { before, isReset, origin } = missed;
    missed = undefined;
    if (isReset) resetForm(form);
    markRestored(form, isReset ? origin() : before, origin());
  }

  function whenFree(work: () => void): void {
    if (reads === 0) work();
    // A microtask comes before the timer of any debounce.
    else queueMicrotask(() => untracked(work));
  }

  return {
    connect(root) {
      form = root;
      tellForm();
    },
    restore(next, isReset, origin) {
      // The reset may remove rows, whose pending text is out of reach afterwards.
      if (isReset && form && reads === 0) resetForm(form);
      const input = isReset && !form && pendingInput(model());
      if (input) whenFree(() => dropping(() => flushInput(input)));
      missed = { before: missed?.before ?? model(), isReset: isReset || !!missed?.isReset, origin };
      model.set(next);
      whenFree(tellForm);
    },
    duringRead(work) {
      reads++;
      try {
        work();
      } finally {
        reads--;
      }
    },
    isDropping: () => isDropping,
  };
}
