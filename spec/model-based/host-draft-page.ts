import { BehaviorSubject } from 'rxjs';
import { bind } from '../../lib/add-ons/persist/bind';
import { draftRules } from '../../lib/add-ons/persist/draft';

export const GUEST = 'guest';

const initial = { title: '', body: '', items: [] };

/** Every text in a history says where it came from. */
export interface Text {
  kind: 'typed' | 'record';
  owner: string;
  key: string;
  field: string;
  time: string;
}

export const toText = ({ kind, owner, key, field, time }: Text) =>
  [kind, owner, key, field, time].join(' ');

export function fromText(text: string): Text {
  const [kind, owner, key, field, time] = text.split(' ');
  return { kind, owner, key, field, time } as Text;
}

export const textsIn = (state): string[] =>
  [state?.title, state?.body, ...(state?.items ?? [])].filter(Boolean);

const isTyped = (text: string) => text.startsWith('typed');

/** It drops nothing that the user has typed, and would repeat an item if it ran twice. */
const merge = (guest, saved) => ({
  ...saved,
  title: isTyped(saved.title) || !isTyped(guest.title) ? saved.title : guest.title,
  items: [...saved.items, ...guest.items.filter(isTyped)],
});

/** One tab with a form's draft, and an app that loads the form's record. */
export class DraftPage {
  readonly state$ = new BehaviorSubject<any>(initial);
  readonly draft;
  key = 'k1';
  record: unknown;
  /** What the app has last asked the server for. */
  request: { owner: string; key: string } | undefined;

  constructor(
    readonly tab,
    { storage, base, ask, guest },
  ) {
    // Another tab's erase cancels a request that has given no record yet, as any switch does.
    tab.store.identity$.subscribe(() => {
      if (!this.record && this.request?.owner !== this.owner) this.request = undefined;
    });
    const options = { storage, guest: guest && { merge, storage: guest } };
    this.draft = bind('draft', tab.store, 'user', options, {
      state$: this.state$,
      restore: (state) => this.state$.next(state),
      initial,
      key: () => this.key,
      draft: (first, report) =>
        draftRules(first, { base: base ? () => this.record : undefined, ask }, report),
    });
  }

  get store() {
    return this.tab.store;
  }

  get owner(): string {
    return this.store.activeUser ?? GUEST;
  }

  type(field: string, text: string): void {
    const state = this.state$.value;
    this.state$.next({ ...state, [field]: field === 'items' ? [...state.items, text] : text });
  }

  ask(): void {
    this.request = { owner: this.owner, key: this.key };
    this.record = undefined;
    this.draft.follow();
  }

  answer(time: string): void {
    if (!this.request) return;
    const text = (field) => toText({ kind: 'record', ...this.request, field, time });
    this.record = { title: text('title'), body: text('body'), items: [text('items')] };
    this.draft.follow();
  }
}
