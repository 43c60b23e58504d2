import { EMPTY, filter, map, merge, of, switchMap, take, tap, type Observable } from 'rxjs';
import { anObject, aString, named } from '../../model/options/option-reader';
import { afterRound } from '../after-round';
import { USER_TIMEOUT } from './follow-user';
import type { Keys } from './keys';
import type { Parts } from './parts';
import type { Tab } from './tab';
import { isOpen } from './transition';
import type { Session } from './types';

type Details = Parameters<Session['signIn']>[0];

/** Starts a session anew, and emits whether it has opened. Throws on malformed details. */
export function signIn(
  { store, port, records, rules }: Parts,
  tab: Tab,
  keys: Keys,
  details: Details,
): Observable<boolean> {
  const { user, subject, key } = named('details', details, anObject) as Details;
  named('user', user, aString);
  named('subject', subject ?? '', aString);
  const keyId = key === undefined ? key : named('key', key, port.keys.idOf);

  /** Emits whether the user has their key, once resuming has ended or failed. */
  const resumed$ = merge(
    keys.failures$,
    tab.state$.pipe(filter(() => tab.state().status !== 'resuming' || tab.state().user !== user)),
  ).pipe(map(() => tab.state().user === user && isOpen(tab.state())));

  /** A user who is at work in this tab keeps their keys and subject, so nothing goes blank. */
  function startAgain(): Observable<boolean> {
    const isAsked = keyId === undefined && !!rules.fetchKey;
    if (!records.saveStart(user, isAsked ? undefined : records.key(user))) return EMPTY;
    if (subject !== undefined) store.activeSubject = subject;
    tab.step('check', 'signIn');
    return isAsked ? keys.renew(user) : resumed$;
  }

  function open(): Observable<boolean> {
    if (store.activeUser !== null) store.revokeEncryptionKey();
    store.setIdentity({ user, subject: records.subject(user) });
    if (key) keys.set(user, key);
    tab.reset();
    tab.step('check', 'signIn');
    return resumed$;
  }

  /** The session has started for all tabs, but this one waits until its `user$` agrees. */
  function openWhenNamed(): Observable<boolean> {
    tab.step('check', 'signIn');
    const start = records.session()?.start;
    const named$ = tab.state$.pipe(
      filter(() => tab.state().user === user),
      take(1),
      switchMap(() => {
        if (records.session()?.start !== start) return of(false);
        if (key) keys.set(user, key);
        tab.step('check', 'signIn');
        return resumed$;
      }),
    );
    const late$ = port.page.time.after(USER_TIMEOUT).pipe(
      filter(() => tab.state().user !== user),
      tap(() => port.log.warn('no-identity', 'signIn was given a user whom user$ does not name.')),
      map(() => false),
    );
    return merge(named$, late$);
  }

  // An erase that this tab has yet to hear of would void what it writes.
  port.disks.catchUp();
  return afterRound(port, () => {
    const isSameUser = records.session()?.user === user;
    const keepsKey = (keyId ?? port.keys.currentId()) === port.keys.currentId();
    const isAtWork = isSameUser && tab.state().user === user && isOpen(tab.state());
    if (isAtWork && keepsKey) return startAgain();

    if (!records.saveStart(user, keyId === undefined ? undefined : { id: keyId })) return EMPTY;
    tab.finishEnd();
    if (subject !== undefined || !isSameUser) records.saveSubject(user, subject ?? null);
    return rules.user$ && tab.named() !== user ? openWhenNamed() : open();
  });
}
