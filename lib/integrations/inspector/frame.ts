import { Subject, type Observable } from 'rxjs';
import { button, element, hasFocus } from './dom';
import { STYLES } from './styles';

/** What stays in the page from one panel to the next. It holds nothing of a user. */
export interface Frame {
  readonly isOpen: () => boolean;
  readonly toggled$: Observable<void>;
  /** Takes the place of the last panel. `start` gets the focus if that had it, and on opening. */
  readonly show: (panel: HTMLElement, start: HTMLElement) => void;
  /** Takes the page's `color-scheme` or, if it has none, the system's. */
  readonly followScheme: () => void;
  readonly remove: () => void;
}

export function openFrame(target: Element | undefined): Frame {
  const parent = target ?? document.documentElement;
  const host = document.createElement('rx-context-store-inspector');
  const root = host.attachShadow({ mode: 'open' });
  const holder = element('div', { class: 'holder' });
  const region = element('section', { class: 'frame', 'aria-label': 'Store inspector' }, holder);
  const toggled$ = new Subject<void>();
  let start: HTMLElement | undefined;

  const launcher = button('Inspect store', () => setOpen(true), 'launcher');
  function setOpen(isOpen: boolean): void {
    region.hidden = !isOpen;
    launcher.hidden = isOpen;
    toggled$.next();
    (isOpen ? start : launcher)?.focus();
  }

  root.append(region);
  if (!target) {
    root.append(launcher);
    region.hidden = true;
    region.classList.add('docked');
    region.append(button('Close', () => setOpen(false), 'close'));
    region.addEventListener('keydown', ({ key, defaultPrevented }) => {
      if (key === 'Escape' && !defaultPrevented) setOpen(false);
    });
    host.setAttribute('floating', '');
  }
  parent.append(host);
  adoptStyles(root);

  function followScheme(): void {
    host.toggleAttribute('system-scheme', getComputedStyle(parent).colorScheme === 'normal');
  }
  followScheme();

  return {
    isOpen: () => !region.hidden,
    toggled$,
    show(panel, nextStart) {
      const hadFocus = hasFocus(holder);
      holder.replaceChildren(panel);
      start = nextStart;
      if (hadFocus) start.focus();
    },
    followScheme,
    remove: () => host.remove(),
  };
}

/** A content security policy can refuse a `<style>`, but not a constructed sheet. */
function adoptStyles(root: ShadowRoot): void {
  // A sheet serves only the document that made it. jsdom has no such sheets.
  const view = root.ownerDocument.defaultView;
  if (!view || !Reflect.has(root, 'adoptedStyleSheets')) return;
  const sheet = new view.CSSStyleSheet();
  sheet.replaceSync(STYLES);
  root.adoptedStyleSheets = [sheet];
}
