import { untracked, type WritableSignal } from '@angular/core';
import type { Restore } from '../../../add-ons/persist/host';
import { dropPendingText, markRestored, type Field } from './field-tree';

/** Restores a model, and keeps the state of the Signal Form on it in step, once that is connected. */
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

  function resetForm(root: Field): void {
    isDropping = true;
    try {
      dropPendingText(root);
      root().reset();
    } finally {
      isDropping = false;
    }
  }

  function tellForm(): void {
    if (!form || !missed) return;
    const { before, isReset, origin } = missed;
    missed = undefined;
    if (isReset) resetForm(form);
    markRestored(form, isReset ? origin() : before, origin());
  }

  // A microtask comes before the timer of any debounce.
  const tellFormSoon = (): void => queueMicrotask(() => untracked(tellForm));

  return {
    connect(root) {
      form = root;
      if (missed) tellForm();
    },
    restore(next, isReset, origin) {
      // The reset may remove rows, whose pending text is out of reach afterwards.
      if (form && isReset && reads === 0) resetForm(form);
      missed = { before: missed?.before ?? model(), isReset: isReset || !!missed?.isReset, origin };
      model.set(next);
      if (reads === 0) tellForm();
      else tellFormSoon();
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
