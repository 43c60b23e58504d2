import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Card } from '../card';
import { Autofocus } from '../focus';
import { Account } from '../session/account';
import { Task } from '../task';

@Component({
  selector: 'app-sign-in-page',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [Autofocus, Card],
  host: { class: 'stack' },
  template: `
    @if (account.erasing.problem(); as problem) {
      <p class="panel problem" role="alert">Signing out did not finish. {{ problem }}</p>
    }
    <app-card
      heading="Sign in"
      tag="session"
      [source]="['session/account.ts#sign-in', 'session/guards.ts#guard']"
    >
      <form class="stack" (submit)="signIn($event, user.value, password.value)">
        <label class="field">
          <span>Account</span>
          <input
            #user
            appAutofocus
            name="user"
            autocomplete="username"
            autocapitalize="off"
            required
          />
        </label>
        <label class="field">
          <span>Password</span>
          <input
            #password
            name="password"
            type="password"
            autocomplete="current-password"
            required
          />
        </label>
        <div>
          <button class="primary" [aria-disabled]="task.isBusy()">
            {{ task.isBusy() ? 'Signing in…' : 'Sign in' }}
          </button>
        </div>
        <p class="problem" role="alert">{{ task.problem() }}</p>
      </form>
      <p>
        Try <code>shop-north</code> with <code>north-demo</code>, or <code>shop-south</code> with
        <code>south-demo</code>.
      </p>
      <p class="hint">
        The server sets an HttpOnly cookie. With it, each tab fetches the key that opens this
        account's encrypted values.
      </p>
    </app-card>
  `,
})
export class SignInPage {
  protected readonly account = inject(Account);
  protected readonly task = new Task();

  protected signIn(event: Event, user: string, password: string): void {
    event.preventDefault();
    void this.task.run(() => this.account.signIn(user.trim(), password));
  }
}
