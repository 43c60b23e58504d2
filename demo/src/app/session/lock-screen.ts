import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { injectSession } from 'rx-context-store/angular';
import { Card } from '../card';
import { Autofocus } from '../focus';
import { Task } from '../task';
import { Account } from './account';

@Component({
  selector: 'app-lock-screen',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [Autofocus, Card],
  template: `
    <app-card heading="Locked" tag="session" [source]="['session/account.ts#unlock']">
      <p>{{ reasons[session.state().reason ?? 'manual'] }} Your drafts are kept, sealed.</p>
      <form class="stack" (submit)="unlock($event, field)">
        <input hidden autocomplete="username" [value]="user()" />
        <label class="field">
          <span>Password of {{ user() }}</span>
          <input
            #field
            appAutofocus
            name="password"
            type="password"
            autocomplete="current-password"
            required
          />
        </label>
        <div>
          <button class="primary" [aria-disabled]="task.isBusy()">
            {{ task.isBusy() ? 'Unlocking…' : 'Unlock' }}
          </button>
        </div>
        <p class="problem" role="alert">{{ task.problem() }}</p>
      </form>
      <p class="hint">The demo's passwords are north-demo and south-demo.</p>
    </app-card>
  `,
})
export class LockScreen {
  readonly user = input.required<string>();

  private readonly account = inject(Account);
  protected readonly session = injectSession();
  protected readonly task = new Task();
  protected readonly reasons = {
    idle: 'Nobody was here for two minutes.',
    max: 'Eight hours have passed since you gave your password.',
    manual: 'Every tab is locked.',
    'no-key': 'The server no longer knows this sign-in.',
  };

  protected async unlock(event: Event, field: HTMLInputElement): Promise<void> {
    event.preventDefault();
    await this.task.run(() => this.account.unlock(this.user(), field.value));
    field.value = '';
  }
}
