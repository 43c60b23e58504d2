import { isEncrypted } from '../../model/format/address';
import { button, element, setText } from './dom';
import type { Listed } from './listing';
import type { Source } from './source';
import { valueOf } from './value-text';
import { dateAndTime, ownerOf } from './words';

export interface Details {
  readonly element: HTMLElement;
  readonly draw: () => void;
  readonly conceal: () => void;
}

/** An entry's whole value, its facts, and the buttons that reveal and delete it. */
export function openDetails(source: Source, listed: Listed, onDeleted: () => void): Details {
  const { address } = listed.entry;
  const value = element('pre', { tabindex: '0', role: 'group', 'aria-label': 'Value' });
  const updated = element('dd');
  const expires = element('dd');
  const declared = element('dd');
  const facts = Object.entries({
    Key: element('dd', {}, listed.name),
    Owner: element('dd', {}, ownerOf(address)),
    Storage: element('dd', {}, address.storage),
    Updated: updated,
    Expires: expires,
    Declared: declared,
  }).flatMap(([name, fact]) => [element('dt', {}, name), fact]);

  let isRevealed = false;
  const reveal = button('Reveal', () => setRevealed(!isRevealed));
  const actions = element('div', { class: 'actions' });
  if (source.isOwn(listed.entry)) {
    if (isEncrypted(address)) actions.append(reveal);
    actions.append(...deleteButton(() => source.remove(listed.entry), onDeleted));
  }

  function setRevealed(next: boolean): void {
    isRevealed = next;
    setText(reveal, next ? 'Hide' : 'Reveal');
    draw();
  }

  function draw(): void {
    const { entry } = listed;
    const { text, isRemark } = valueOf(source, entry, isRevealed);
    setText(value, text);
    value.classList.toggle('remark', isRemark);
    setText(updated, dateAndTime(entry.updatedAt));
    setText(expires, entry.expiry === null ? 'never' : dateAndTime(entry.expiry));
    setText(declared, source.isDeclared(entry) ? 'yes' : 'no');
  }

  const side = element('div', {}, element('dl', {}, ...facts), actions);
  return {
    element: element('div', { class: 'details' }, value, side),
    draw,
    conceal: () => setRevealed(false),
  };
}

/** A delete cannot be undone, so it takes a second press. */
function deleteButton(remove: () => boolean, onDeleted: () => void): HTMLElement[] {
  const refusal = element('span', { class: 'bad', role: 'alert' });
  let isAsking = false;
  const ask = (next: boolean): void => {
    isAsking = next;
    setText(made, next ? 'Confirm delete' : 'Delete');
    made.classList.toggle('asking', next);
  };
  const onPress = (): void => {
    ask(!isAsking);
    if (isAsking) return;
    if (remove()) onDeleted();
    else setText(refusal, 'The store refused. Its log says why.');
  };
  const made = button('Delete', onPress, 'danger');
  made.addEventListener('blur', () => ask(false));
  return [made, refusal];
}
