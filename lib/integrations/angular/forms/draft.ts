import { isPlainObject, ownField, type Fields } from '../../../model/kinds';
import { mapFields } from '../../../add-ons/persist/copy';
import type { SaveOptions } from '../../../add-ons/persist/types';

/** Which fields of a form stay out of its draft, where the draft is kept, and for how long. */
export type DraftOptions<T> = Omit<SaveOptions<T>, 'pick'>;

/** A form needs every field, so one that an older draft lacks is filled in at any depth. */
export function fillDraft(initial: Fields, saved: Fields): Fields {
  return mapFields({ ...initial, ...saved }, (field, name) => {
    const first = ownField(initial, name);
    return field !== first && isPlainObject(first) && isPlainObject(field)
      ? fillDraft(first, field)
      : field;
  });
}
