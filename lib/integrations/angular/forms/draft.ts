import { computed, effect, inject, Injector, signal, untracked, type Signal } from '@angular/core';
import { draftRules } from '../../../add-ons/persist/draft';
import type { Restore } from '../../../add-ons/persist/host';
import type { Source } from '../../../add-ons/persist/setup';
import type { DraftStatus, SaveOptions } from '../../../add-ons/persist/types';
import { aBoolean, aFunction, optionReader } from '../../../model/options/option-reader';
import type { Boundary } from '../../../model/places';
import { injectBinding, type KeySource } from '../inject-binding';
import { changesRows, keepFocus } from './keep-focus';

/** The record that a form edits, which of its fields stay out of the draft, and where that is kept. */
export interface DraftOptions<T> extends Omit<SaveOptions<T>, 'pick'> {
  /**
   * A signal or function that gives the record being edited, or `undefined` while it loads. The form
   * shows it with the user's changes on top, and the draft holds only those changes.
   */
  base?: () => Partial<T> | null | undefined;
  /** Offers a draft from an earlier visit, and applies it only on `restore()`. */
  ask?: boolean;
}

/** What `persistForm` returns, and what `injectDraft` adds to its signal. */
export interface FormDraft {
  /** Whether the form still waits, has no draft, has one on offer, or shows one. */
  readonly status: Signal<DraftStatus>;
  /** When the draft last changed, in epoch milliseconds. `null` without a draft. */
  readonly savedAt: Signal<number | null>;
  /** Applies the draft that is on offer. What the user has typed meanwhile stays on top. */
  restore(): void;
  /** Deletes the draft, and returns the form to `base` or its initial value without saving that. */
  clear(): void;
}

interface Form extends Pick<Source, 'state$' | 'initial' | 'ownOptions'> {
  readonly restore: Restore;
  readonly current: () => unknown;
  /** Runs as `status` or `savedAt` is read. */
  readonly onRead?: () => void;
}

interface DraftBinding {
  readonly draft: FormDraft;
  readonly follow: () => void;
  /** Has the current reactive context depend on the key and on `base`. */
  readonly track: () => void;
}

/** All that the two kinds of form share. Needs an injection context. */
export function injectDraftBinding(
  caller: string,
  boundary: Boundary,
  key: KeySource,
  options: unknown,
  form: Form,
): DraftBinding {
  const read = optionReader(options, '');
  const given = read('base', aFunction<() => unknown>());
  const base = given && steady(given);
  const settings = { base: base && (() => untracked(base)), ask: read('ask', aBoolean) ?? false };
  const injector = inject(Injector);
  const changes = signal(0);
  const { follow, accept, clear, status, savedAt } = injectBinding(caller, boundary, key, options, {
    ...form,
    ownOptions: ['base', 'ask', ...(form.ownOptions ?? [])],
    draft: (initial, report) => draftRules(initial, settings, report),
    restore: (state, isReset, origin) =>
      untracked(() => {
        if (changesRows(form.current(), isReset ? undefined : state)) keepFocus(injector);
        form.restore(state, isReset, origin);
      }),
    onStatus: () => untracked(() => changes.update((count) => count + 1)),
  });
  if (base) {
    effect(() => {
      base();
      untracked(follow);
    });
  }

  const live = <T>(get: () => T): Signal<T> =>
    computed(() => {
      form.onRead?.();
      changes();
      return untracked(get);
    });
  return {
    draft: {
      status: live(status),
      savedAt: live(savedAt),
      restore: () => untracked(accept),
      clear: () => untracked(clear),
    },
    follow,
    track() {
      if (typeof key !== 'string') key();
      base?.();
    },
  };
}

/** Gives the same object until a signal that `base` reads has changed, and `undefined` for no record. */
function steady(base: () => unknown): () => unknown {
  let cached: Signal<unknown> | undefined;
  return () => {
    try {
      // A `computed` would keep the error of a function that reads a field declared further down.
      if (!cached) base();
      cached ??= computed(base);
      return cached() ?? undefined;
    } catch {
      // A required input has no value yet, or a resource has failed, which is the app's to show.
      return undefined;
    }
  };
}
