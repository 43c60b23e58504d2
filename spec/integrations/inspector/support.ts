import { mountInspector } from 'rx-context-store/inspector';

const removers: (() => void)[] = [];

// The panel draws on the page's timers, whatever scheduler the store has.
beforeEach(() => jest.useFakeTimers());
afterEach(() => {
  for (const remove of removers.splice(0)) remove();
  document.body.replaceChildren();
  jest.useRealTimers();
});

export const drawn = () => jest.advanceTimersByTimeAsync(1200);

/** Mounts an inspector, in an element of its own unless `target` says otherwise. */
export async function inspect(store, options = {}) {
  const target = document.body.appendChild(document.createElement('div'));
  const remove = mountInspector(store, { target, ...options });
  removers.push(remove);
  const root = [...document.querySelectorAll('rx-context-store-inspector')].at(-1).shadowRoot;
  const all = (selector: string) => [...root.querySelectorAll<HTMLElement>(selector)];
  const texts = (selector: string) => all(selector).map((one) => one.textContent);
  const filter = () => root.querySelector('input');
  const cells = (row: HTMLElement) => [...row.children].map((cell) => cell.textContent);
  await drawn();

  return {
    root,
    remove,
    all,
    texts,
    filter,
    keys: () => texts('.summary .key'),
    rows: () => all('.summary').map(cells),
    events: () => all('.events li').map((row) => cells(row).slice(1).join(' ').trim()),
    /** All that is in the page: text, attributes and what was typed. */
    everything: () => root.innerHTML + filter().value,
    open: (key: string) =>
      all('.summary .key')
        .find((one) => one.textContent === key)
        .click(),
    press: (label: string) =>
      all('button')
        .find((one) => one.textContent === label)
        .click(),
    type(text: string) {
      filter().value = text;
      filter().dispatchEvent(new Event('input'));
    },
  };
}
