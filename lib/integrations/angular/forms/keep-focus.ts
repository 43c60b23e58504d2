import { afterNextRender, ApplicationRef, type Injector } from '@angular/core';
import { isArray, isPlainObject } from '../../../model/kinds';
import { isEqual } from '../../../model/values/equal';
import { fieldOf } from './controls';

const BLURS = ['blur', 'focusout'] as const;

export function focusedElement(): HTMLElement | undefined {
  if (typeof document === 'undefined' || document.activeElement === document.body) return undefined;
  return (document.activeElement as HTMLElement | null) ?? undefined;
}

/** Whether a list that has rows is another in `next`. */
export function changesRows(before: unknown, next: unknown): boolean {
  if (isArray(before)) return before.length > 0 && !isEqual(before, next);
  if (!isPlainObject(before) || before === next) return false;
  return Object.keys(before).some((name) => changesRows(before[name], fieldOf(next, name)));
}

/**
 * Call it before a change that may move or remove rows. A browser blurs an input that is moved, so
 * it gets its focus back. Chromium also blurs one that is removed, on which Angular 21 throws.
 */
export function keepFocus(injector: Injector): void {
  const focused = focusedElement();
  if (!focused) return;
  const mute = (event: FocusEvent): void => {
    // With a target, the app or the user has moved the focus.
    if (event.isTrusted && !event.relatedTarget) event.stopImmediatePropagation();
  };
  for (const name of BLURS) focused.addEventListener(name, mute, true);
  const end = (): void => {
    for (const name of BLURS) focused.removeEventListener(name, mute, true);
    if (focused.isConnected && !focusedElement()) focused.focus({ preventScroll: true });
  };
  // The form's own injector may be gone before the next render.
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Angular declares it by `implements`
  afterNextRender(end, { injector: injector.get(ApplicationRef).injector });
}
