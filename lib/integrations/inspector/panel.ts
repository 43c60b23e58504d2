import { interval, merge, Observable, Subscription, throttle, timer } from 'rxjs';
import { element } from './dom';
import { openEntryList } from './entry-list';
import { openEventLog } from './event-log';
import type { Frame } from './frame';
import { openHeader } from './header';
import type { Source } from './source';

/** The least time between two drawings, however busy the store is. */
const PAUSE = 200;
/** The clock and the countdowns move without any change in the store. */
const TICK = 1000;

/** Shows a panel in the frame, and keeps it up to date until it is unsubscribed. */
export function openPanel(source: Source, frame: Frame): Subscription {
  const running = new Subscription();
  const header = openHeader(source, running);
  const entries = openEntryList(source, running);
  const events = openEventLog(source, running);
  const body = element('div', { class: 'body' }, entries.element, events.element);
  frame.show(element('div', { class: 'panel' }, header.element, body), entries.filter);

  function draw(): void {
    if (running.closed) return;
    frame.followScheme();
    if (frame.isOpen()) for (const part of [header, entries, events]) part.draw();
    else entries.clear();
  }

  // A timer in Angular's zone would keep the app from being stable.
  const pause$ = new Observable((subscriber) =>
    source.outsideApp(() => timer(PAUSE).subscribe(subscriber)),
  );
  running.add(
    merge(source.listChanges$, interval(TICK))
      .pipe(throttle(() => pause$, { leading: true, trailing: true }))
      // The store is in the middle of a change, and a switch or a lock may be part of it.
      .subscribe(() => source.outsideApp(() => void Promise.resolve().then(draw))),
  );
  running.add(frame.toggled$.subscribe(draw));
  return running;
}
