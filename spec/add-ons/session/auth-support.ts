import { BehaviorSubject, NEVER } from 'rxjs';
import { createSession } from 'rx-context-store/session';
import { keyOf, SEALED, virtualDevice } from './support';

/** A device whose tabs each have a `user$` of their own. `calls` has what each `onEnd` saw. */
export function authDevice(options = {}, storeOptions = {}) {
  const world = virtualDevice();
  const calls = [];
  const onEnd = ({ action, reason, view }) => {
    const token = view.getDataMetadata('user', 'token', SEALED)?.data;
    calls.push([action, reason, token, view.getData('user', 'cart')]);
  };

  function start(tab, user) {
    const user$ = new BehaviorSubject(user);
    const session = createSession(tab.store, {
      user$,
      onEnd,
      fetchKey: async (request) => keyOf(request.user),
      activity$: NEVER,
      ...options,
    });
    const [users, ends] = [[], []];
    tab.store.identity$.subscribe((identity) => identity.user && users.push(identity.user));
    session.ended$.subscribe(({ action, reason }) => ends.push(`${action}: ${reason}`));
    return { tab, store: tab.store, session, user$, users, ends };
  }
  const settled = async (page) => (await world.advance(), page);
  const open = (user?) => settled(start(world.openTab(storeOptions), user));

  return {
    ...world,
    calls,
    open,
    reload: (page, user = page.user$.value) => settled(start(page.tab.reload(), user)),
    name: (page, user) => (page.user$.next(user), settled(page)),
    /** Tabs of ada, who has a sealed token and a plain cart. */
    async adaIn(count) {
      const pages = [];
      while (pages.length < count) pages.push(await open('ada'));
      pages[0].store.setData('user', 'token', 'abc', SEALED);
      pages[0].store.setData('user', 'cart', 'tea');
      return settled(pages);
    },
  };
}
