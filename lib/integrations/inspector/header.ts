import type { Subscription } from 'rxjs';
import type { ClockState, StoreStatus } from '../../model/types';
import { element, setText } from './dom';
import type { Source } from './source';
import { duration, timeOfDay } from './words';

export interface Header {
  readonly element: HTMLElement;
  readonly draw: () => void;
}

/** The store's name, identity, status and clock. */
export function openHeader(source: Source, running: Subscription): Header {
  const status = element('dd', { class: 'status' });
  const clock = element('dd');
  let lastStatus: StoreStatus = 'loading';
  let lastClock: ClockState = { offset: 0, source: 'device' };
  running.add(source.status$.subscribe((next) => (lastStatus = next)));
  running.add(source.clock$.subscribe((next) => (lastClock = next)));

  const facts = element(
    'dl',
    {},
    ...identityFacts(source.identity),
    fact('Status', status),
    fact('Clock', clock),
  );
  return {
    element: element('header', {}, element('h2', {}, source.storeName), facts),
    draw() {
      status.dataset['status'] = lastStatus;
      setText(status, lastStatus);
      setText(clock, `${timeOfDay(source.now())} ${describe(lastClock)}`);
    },
  };
}

function identityFacts(identity: Source['identity']): HTMLElement[] {
  if (typeof identity === 'string') {
    return [fact('Session', element('dd', { class: 'warn' }, identity))];
  }
  const id = (text: string | null): HTMLElement =>
    text === null
      ? element('dd', { class: 'quiet' }, 'none')
      : element('dd', { title: text }, text);
  return [fact('User', id(identity.user)), fact('Subject', id(identity.subject))];
}

function fact(name: string, value: HTMLElement): HTMLElement {
  return element('div', {}, element('dt', {}, name), value);
}

function describe({ source, offset }: ClockState): string {
  if (Math.abs(offset) < 1000) return `(${source})`;
  return `(${source}, ${offset > 0 ? '+' : '−'}${duration(Math.abs(offset))})`;
}
