import { hasFocus } from './dom';

export interface RowKeys {
  /** Call it after the rows have changed, with the index of the one that had the focus, or -1. */
  readonly settle: (focused: number) => void;
}

/** Makes the rows one stop for the Tab key, and moves between them with the arrows, Home and End. */
export function followKeys(list: HTMLElement, filter: HTMLElement): RowKeys {
  const summaries = (): HTMLElement[] => [...list.querySelectorAll<HTMLElement>('.summary')];
  let stop: HTMLElement | undefined;

  function makeStop(next: HTMLElement | undefined): void {
    if (stop) stop.tabIndex = -1;
    stop = next;
    if (stop) stop.tabIndex = 0;
  }

  list.addEventListener('focusin', ({ target }) => {
    makeStop(summaries().find((summary) => summary === target) ?? stop);
  });
  list.addEventListener('keydown', (event) => {
    const all = summaries();
    const at = all.findIndex((summary) => summary === event.target);
    const moves: Partial<Record<string, HTMLElement | undefined>> = {
      ArrowDown: all[at + 1],
      ArrowUp: all[at - 1] ?? filter,
      Home: all[0],
      End: all.at(-1),
    };
    if (at >= 0) move(event, moves[event.key]);
  });
  filter.addEventListener('keydown', (event) => {
    if (event.key === 'ArrowDown') move(event, summaries()[0]);
  });

  return {
    settle(focused) {
      const all = summaries();
      if (focused >= 0 && !hasFocus(list)) (all[focused] ?? all.at(-1) ?? filter).focus();
      if (!stop || !list.contains(stop)) makeStop(all[0]);
    },
  };
}

function move(event: KeyboardEvent, to: HTMLElement | undefined): void {
  if (!to) return;
  event.preventDefault();
  to.focus();
}
