import { afterNextRender, type Injector } from '@angular/core';

const guarded = new WeakSet<Element>();

/**
 * Call it before a change that may move or remove rows. A browser blurs an input that is moved, so
 * it gets its focus back. Chromium also blurs one that is removed, on which Angular 21 throws.
 */
export function keepFocus(injector: Injector): void {
  if (typeof document === 'undefined') return;
  const focused = document.activeElement as HTMLElement | null;
  if (!focused || focused === document.body || guarded.has(focused)) return;

  const mute = (event: FocusEvent): void => {
    // With a target, the app or the user has moved the focus.
    if (event.relatedTarget) return;
    event.stopImmediatePropagation();
  };
  const events = ['blur', 'focusout'] as const;
  const end = (): void => {
    guarded.delete(focused);
    for (const name of events) focused.removeEventListener(name, mute, true);
  };
  guarded.add(focused);
  for (const name of events) focused.addEventListener(name, mute, true);
  afterNextRender(
    () => {
      end();
      if (focused.isConnected && document.activeElement === document.body) {
        focused.focus({ preventScroll: true });
      }
    },
    { injector },
  );
}
