import { defer, EMPTY, filter, fromEvent, merge, Observable, repeat, takeUntil } from 'rxjs';
import type { Port } from '../../store/port';

const EVENTS = ['pointerdown', 'pointermove', 'keydown', 'wheel', 'touchstart'];
const LISTENING = { capture: true, passive: true };

/**
 * What the user does on the page and in its same-origin frames. It is heard outside Angular's zone,
 * so it repaints nothing.
 */
export function pageActivity({ outsideApp }: Port['page']): Observable<unknown> {
  if (typeof document === 'undefined') return EMPTY;
  const events$ = defer(() => {
    const frames = framesIn(document);
    return merge(...[window, ...frames].map(eventsIn)).pipe(takeUntil(frameChanges(frames)));
  }).pipe(repeat());
  return new Observable((subscriber) => outsideApp(() => events$.subscribe(subscriber)));
}

function eventsIn(target: EventTarget): Observable<unknown> {
  return merge(...EVENTS.map((type) => fromEvent(target, type, LISTENING)));
}

/** Emits when a frame loads, or may have taken the focus: no `load` leaves a shadow root. */
function frameChanges(frames: readonly Document[]): Observable<unknown> {
  const loads$ = merge(...[document, ...frames].map((one) => fromEvent(one, 'load', LISTENING)));
  return merge(
    loads$.pipe(filter(({ target }) => isFrame(target as Node))),
    fromEvent(window, 'blur'),
  );
}

/** The documents of all frames below `root`. A frame of another origin gives none. */
function framesIn(root: Document | ShadowRoot): Document[] {
  return Array.from(root.querySelectorAll('*')).flatMap((element) => {
    const inner = isFrame(element) && element.contentDocument;
    if (inner) return [inner, ...framesIn(inner)];
    return element.shadowRoot ? framesIn(element.shadowRoot) : [];
  });
}

/** By name, since each frame has its own `HTMLIFrameElement`. */
function isFrame(node: Node): node is HTMLIFrameElement {
  return node.nodeName === 'IFRAME';
}
