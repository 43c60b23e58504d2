import {
  afterEveryRender,
  afterNextRender,
  Directive,
  DOCUMENT,
  ElementRef,
  inject,
} from '@angular/core';

/** Focuses its element when that appears. The `autofocus` attribute works once for a page load. */
@Directive({ selector: '[appAutofocus]' })
export class Autofocus {
  private readonly element: HTMLElement = inject(ElementRef).nativeElement;

  constructor() {
    afterNextRender(() => this.element.focus());
  }
}

/** When the focused control is removed, the nearest `tabindex="-1"` around it takes the focus. */
@Directive({
  selector: '[appCatchFocus]',
  host: { tabindex: '-1', '(focusin)': 'path = $event.composedPath()' },
})
export class CatchFocus {
  protected path: EventTarget[] = [];

  constructor() {
    const document = inject(DOCUMENT);
    afterEveryRender(() => {
      const [control, ...around] = this.path.filter((target) => target instanceof HTMLElement);
      if (!control || control.isConnected || document.activeElement !== document.body) return;
      around
        .find((element) => element.isConnected && element.matches('[tabindex="-1"]'))
        ?.focus({ preventScroll: true });
    });
  }
}
