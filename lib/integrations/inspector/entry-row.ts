import { element, setText } from './dom';
import { openDetails, type Details } from './entry-details';
import type { Listed } from './listing';
import type { Source } from './source';
import { previewOf } from './value-text';
import { duration, size } from './words';

export interface Row {
  readonly element: HTMLElement;
  readonly draw: () => void;
  /** Takes a revealed value out of the page. */
  readonly conceal: () => void;
}

/** One line for an entry, which opens to show its details. */
export function openRow(source: Source, listed: Listed, onDeleted: () => void): Row {
  const { name, owner } = listed;
  const { address } = listed.entry;
  const kind = source.isOwn(listed.entry) ? address.boundary : 'other';
  const value = element('span', { class: 'value' });
  const bytes = element('span', { class: 'size' });
  const expires = element('span', { class: 'expires' });
  const summary = element(
    'button',
    { type: 'button', class: 'summary', tabindex: '-1', 'aria-expanded': 'false' },
    element('span', { class: 'key' }, name),
    value,
    element('span', { class: 'owner' }, element('span', { class: `tag ${kind}` }, owner)),
    element('span', { class: 'storage' }, address.storage),
    bytes,
    expires,
  );
  const row = element('li', {}, summary);
  let details: Details | undefined;
  let drawn: Listed['entry'] | undefined;

  summary.addEventListener('click', () => {
    details?.element.remove();
    details = details ? undefined : openDetails(source, listed, onDeleted);
    summary.setAttribute('aria-expanded', String(!!details));
    if (!details) return;
    row.append(details.element);
    details.draw();
  });

  function draw(): void {
    const { entry } = listed;
    const left = entry.expiry === null ? null : entry.expiry - source.now();
    const isExpired = left !== null && left <= 0;
    setText(expires, isExpired ? 'expired' : left === null ? '' : `in ${duration(left)}`);
    if (entry === drawn && !isExpired) return;
    drawn = entry;
    const length = entry.bytes();
    const preview = previewOf(source, entry, length);
    setText(bytes, size(length));
    setText(value, preview.text);
    value.classList.toggle('remark', preview.isRemark);
    details?.draw();
  }

  return { element: row, draw, conceal: () => details?.conceal() };
}
