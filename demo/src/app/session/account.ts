import { inject, Injectable } from '@angular/core';
import { ContextStore } from 'rx-context-store';
import { injectSession } from 'rx-context-store/angular';
import { firstValueFrom } from 'rxjs';
import { Api } from '../api';
import { Task } from '../task';

/** The ways in and out. */
@Injectable({ providedIn: 'root' })
export class Account {
  private readonly api = inject(Api);
  private readonly store = inject(ContextStore);
  private readonly session = injectSession();

  /** Outlives the page that starts it, so the sign-in page can show its failure. */
  readonly erasing = new Task();

  // #region sign-in
  async signIn(user: string, password: string) {
    await this.checkPassword(user, password);
    await this.session.signIn({ user });
  }
  // #endregion

  // #region unlock
  async unlock(user: string, password: string) {
    await this.checkPassword(user, password);
    if (await this.session.unlock()) return;
    this.store.setData('device', 'sessionToEnd', user);
    throw new Error('The key did not come. Try again.');
  }
  // #endregion

  /** Signs every tab out, and erases what the user has saved in this browser. */
  signOut(): Promise<void> {
    return this.erasing.run(async () => {
      if (await this.session.signOut()) return;
      throw new Error('Storage has not confirmed that the drafts are deleted.');
    });
  }

  /** Signs every tab out, and keeps what the user has saved. */
  switchAccount(): void {
    this.store.activeUser = null;
  }

  /** The server answers the right password with a new session, and ends the last one. */
  private async checkPassword(user: string, password: string): Promise<void> {
    await firstValueFrom(this.api.startSession(user, password));
    this.store.deleteData('device', 'sessionToEnd');
    this.erasing.problem.set('');
  }
}
