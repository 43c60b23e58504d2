import type { Subscription } from 'rxjs';
import { button, element, hasFocus, setChildren, setText } from './dom';
import { openRow, type Row } from './entry-row';
import { listEntries, matching, type Listed } from './listing';
import { followKeys } from './row-keys';
import type { Source } from './source';
import { count } from './words';

const PAGE = 50;
const COLUMNS = ['Key', 'Value', 'Owner', 'Storage', 'Size', 'Expires'];

export interface EntryList {
  readonly element: HTMLElement;
  readonly filter: HTMLInputElement;
  readonly draw: () => void;
  /** Takes the rows out of the page, until the next `draw`. */
  readonly clear: () => void;
}

/** The filter, and one page of the entries that match it. */
export function openEntryList(source: Source, running: Subscription): EntryList {
  let all: Listed[] = [];
  let isStale = true;
  let page = 0;
  let rows = new Map<string, Row>();

  const filter = element('input', {
    type: 'search',
    placeholder: 'Filter by key, owner or storage',
    'aria-label': 'Filter entries',
    autocomplete: 'off',
    spellcheck: 'false',
  });
  const total = element('span', { class: 'total', role: 'status' });
  const previous = button('Previous', () => turnTo(page - 1));
  const next = button('Next', () => turnTo(page + 1));
  const pager = element('div', { class: 'pager' }, previous, next);
  const names = COLUMNS.map((name) => element('span', { class: name.toLowerCase() }, name));
  const columns = element('div', { class: 'columns', 'aria-hidden': 'true' }, ...names);
  const list = element('ul', { class: 'rows', 'aria-label': 'Entries' });
  const note = element('p', { class: 'note' });
  const scroller = element('div', { class: 'scroller' }, columns, list, note);
  const keys = followKeys(list, filter);

  filter.addEventListener('input', () => turnTo(0));
  filter.addEventListener('keydown', (event) => {
    if (event.key !== 'Escape' || !filter.value) return;
    event.preventDefault();
    filter.value = '';
    turnTo(0);
  });
  running.add(source.listChanges$.subscribe(() => (isStale = true)));
  running.add(source.keyChanges$.subscribe(() => rows.forEach((row) => row.conceal())));

  function turnTo(wanted: number): void {
    const last = page;
    page = wanted;
    draw();
    if (page !== last || wanted === 0) scroller.scrollTop = 0;
  }

  function draw(): void {
    if (isStale) all = listEntries(source, all);
    isStale = false;
    const found = matching(all, filter.value);
    const lastPage = Math.ceil(found.length / PAGE) - 1;
    page = Math.max(0, Math.min(page, lastPage));
    drawRows(found.slice(page * PAGE, (page + 1) * PAGE));

    setText(total, describe(found.length));
    setText(note, noteFor(found.length));
    pager.hidden = lastPage < 1;
    // A button that is truly disabled loses the focus.
    previous.setAttribute('aria-disabled', String(page === 0));
    next.setAttribute('aria-disabled', String(page === lastPage));
  }

  function drawRows(shown: readonly Listed[]): void {
    const focused = [...list.children].findIndex(hasFocus);
    rows = new Map(shown.map((one) => [one.id, rows.get(one.id) ?? openRow(source, one, draw)]));
    rows.forEach((row) => row.draw());
    setChildren(
      list,
      Array.from(rows.values(), (row) => row.element),
    );
    keys.settle(focused);
  }

  function describe(found: number): string {
    const noun = found === 1 ? 'entry' : 'entries';
    if (found <= PAGE) return `${count(found)} ${noun}`;
    const last = Math.min(found, (page + 1) * PAGE);
    return `${count(page * PAGE + 1)}–${count(last)} of ${count(found)}`;
  }

  function noteFor(found: number): string {
    if (!source.isLoaded()) return 'Saved data has not loaded, so entries may be missing.';
    if (found === 0 && all.length > 0) return 'No entry matches the filter.';
    if (typeof source.identity === 'string') {
      return 'Only the device’s entries are shown until the session is open.';
    }
    return found === 0 ? 'Nothing is stored yet.' : '';
  }

  const toolbar = element('div', { class: 'toolbar' }, filter, total, pager);
  return {
    element: element('div', { class: 'entries' }, toolbar, scroller),
    filter,
    draw,
    clear: () => drawRows([]),
  };
}
