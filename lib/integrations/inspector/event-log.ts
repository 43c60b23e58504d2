import type { ObservedValueOf, Subscription } from 'rxjs';
import type { EntryChange } from '../../store/port';
import { element, setChildren } from './dom';
import type { Source } from './source';
import { size, spaceOf, timeOfDay } from './words';

const LONGEST = 50;

export interface EventLog {
  readonly element: HTMLElement;
  readonly draw: () => void;
}

interface Line {
  readonly verb: string;
  readonly what: string;
  readonly where?: string;
}

/** The latest events, newest first. They hold no values. */
export function openEventLog(source: Source, running: Subscription): EventLog {
  const lines: { readonly time: number; readonly line: Line; item?: HTMLElement }[] = [];
  const list = element('ol');
  const note = element('p', { class: 'note' }, 'Changes appear here as they happen.');
  const attributes = { class: 'scroller', tabindex: '0', role: 'group', 'aria-label': 'Events' };
  const scroller = element('div', attributes, list, note);

  function add(line: Line): void {
    lines.unshift({ time: source.now(), line });
    lines.splice(LONGEST);
  }
  running.add(source.changes$.subscribe((change) => add(ofChange(change))));
  running.add(source.notices$.subscribe((notice) => add(ofNotice(notice))));

  return {
    element: element('div', { class: 'events' }, element('h3', {}, 'Events'), scroller),
    draw() {
      setChildren(
        list,
        lines.map((one) => (one.item ??= itemOf(one.time, one.line))),
      );
      note.hidden = lines.length > 0;
    },
  };
}

function ofChange({ cause, address, key, remote }: EntryChange): Line {
  const where = remote ? `${address.boundary}, other tab` : address.boundary;
  return { verb: cause, what: spaceOf(address) + key, where };
}

/** An erase names a user, and an error's message may name a key of the last one. Both are left out. */
function ofNotice(notice: ObservedValueOf<Source['notices$']>): Line {
  switch (notice.type) {
    case 'erased':
      return { verb: 'erased', what: 'a user' };
    case 'capacity':
      return { verb: notice.level, what: notice.storage, where: size(notice.usedBytes) };
    case 'error':
      return { verb: 'error', what: notice.error.code };
  }
}

function itemOf(time: number, { verb, what, where = '' }: Line): HTMLElement {
  return element(
    'li',
    {},
    element('time', {}, timeOfDay(time)),
    element('span', { class: `verb ${verb}` }, verb),
    element('span', { class: 'what', title: what }, what),
    element('span', { class: 'quiet' }, where),
  );
}
