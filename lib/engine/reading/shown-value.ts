import { fromContent, wasChanged } from '../entries/convert';
import type { Entry } from '../entries/entry';
import type { CellValue } from '../graph/cell';
import type { Content } from '../../model/values/content';
import { shareAndFreeze } from '../../model/values/equal';

export type Shown = Omit<CellValue, 'known'>;

/**
 * The frozen value that subscribers get for `content`, with the branches of the `last` one that are
 * unchanged. Throws if the entry's codec does.
 */
export function shownValue(
  entry: Entry | undefined,
  content: Content | undefined,
  last: Shown | undefined,
  isSameOwner: boolean,
): Shown {
  const held = last?.content;
  const isSame = content === held || (!!entry?.codec && !!held && !!content?.equals(held));
  // The next user's value may be the same, but must share nothing that can be changed in place.
  const followsChanged =
    !!held &&
    (isSameOwner ? !isSame && wasChanged(entry, last.value, held) : !!entry?.codec || held.hasTags);
  if (last && isSame && !followsChanged) return { value: last.value, content };

  const previous = followsChanged ? undefined : last?.value;
  if (!entry?.codec) return { value: content?.shown(previous), content, followsChanged };
  const fresh = fromContent(entry, content);
  try {
    return { value: shareAndFreeze(previous, fresh), content, followsChanged };
  } catch {
    // A getter that throws must not leave a cell on the last user's value.
    return { value: fresh, content, followsChanged };
  }
}
