import { BehaviorSubject, Subject, Subscription } from 'rxjs';
import type { Identity } from '../../model/types';
import type { Rounds } from './rounds';

/** One life of a user in this tab, from first use until an erase. */
export interface Account {
  readonly id: number;
  /** What the user's records are written under. */
  generation: number;
  erased: boolean;
}

/** An identity as it was taken. A view that holds one learns of an erase through its account. */
export interface SignIn extends Identity {
  readonly account: Account | undefined;
}

export const NOBODY: SignIn = { user: null, subject: null, account: undefined };

type SubjectRule = (to: Identity) => string | null;

export class Identities {
  active = NOBODY;
  readonly accounts = new Map<string, Account>();
  readonly identity$ = new BehaviorSubject<Identity>(Object.freeze({ user: null, subject: null }));
  /** Emits as a part of each switch, while `identity$` waits for the end of the round. */
  readonly switched$ = new Subject<SignIn>();
  readonly #defer: Rounds['defer'];
  #lastId = 0;
  #subjectRule: SubjectRule | undefined;

  constructor(defer: Rounds['defer']) {
    this.#defer = defer;
  }

  signInOf({ user, subject }: Identity, generation: (user: string) => number): SignIn {
    let account = user === null ? undefined : this.accounts.get(user);
    if (user !== null && !account) {
      account = { id: ++this.#lastId, generation: generation(user), erased: false };
      this.accounts.set(user, account);
    }
    return { user, subject, account };
  }

  /** `rule` runs before each switch that the app asks for, and picks the subject. */
  beforeSwitch(rule: SubjectRule): Subscription {
    this.#subjectRule = rule;
    return new Subscription(() => {
      if (this.#subjectRule === rule) this.#subjectRule = undefined;
    });
  }

  switchTo(signIn: SignIn): void {
    this.#activate(this.#subjectRule ? { ...signIn, subject: this.#subjectRule(signIn) } : signIn);
  }

  /** Ends the user's account, and signs out if it is the active one. */
  close(user: string): void {
    const account = this.accounts.get(user);
    if (account) account.erased = true;
    this.accounts.delete(user);
    if (this.active.user === user) this.#activate(NOBODY);
  }

  #activate(signIn: SignIn): void {
    const { user, subject } = signIn;
    if (user === this.active.user && subject === this.active.subject) return;
    this.active = signIn;
    this.#defer(() => this.identity$.next(Object.freeze({ user, subject })));
    this.switched$.next(signIn);
  }
}
