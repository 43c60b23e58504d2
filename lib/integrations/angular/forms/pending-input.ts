// A model cannot reach a form that is not connected, but it can reach the input in use. Only that
// one can hold text that `debounce` has yet to pass on, since leaving an input ends the wait.
import { readPath } from '../../../model/values/path';
import { focusedElement } from './keep-focus';

/** Signal Forms names an input by its form and its path, as in `ng.form0.lines.1.text`. */
const FIELD_NAME = /\.form\d+\.(.+)$/;

/** The input that has the focus, if it shows something else than its field of `state`. */
export function pendingInput(state: unknown): HTMLElement | undefined {
  const input = focusedElement() as HTMLInputElement | undefined;
  const path = FIELD_NAME.exec(input?.getAttribute('name') ?? '')?.[1];
  if (!input || !path) return undefined;
  const value = readPath(state, path.split('.'));
  if (value === undefined) return undefined;
  const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  const isAsInModel = typeof value === 'boolean' ? input.checked === value : input.value === text;
  return isAsInModel ? undefined : input;
}

export function flushInput(input: HTMLElement): void {
  input.dispatchEvent(new Event('blur'));
  // The field reads the text back from the model on this one, and so notices when that loses it.
  input.dispatchEvent(new Event('blur'));
}
