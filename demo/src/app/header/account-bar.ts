import { ChangeDetectionStrategy, Component, effect, inject, input } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ContextStore } from 'rx-context-store';
import { injectSession } from 'rx-context-store/angular';
import { Choice } from '../choice';
import { Account } from '../session/account';

const CUSTOMERS = ['Customer A', 'Customer B', 'Customer C'] as const;

@Component({
  selector: 'app-account-bar',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [Choice],
  host: { class: 'panel row' },
  template: `
    <p class="field">
      <span>Signed in as</span>
      <strong>{{ user() }}</strong>
    </p>
    @if (session.state().status !== 'locked') {
      <app-choice
        label="Customer in this tab"
        [options]="customers"
        [value]="identity().subject"
        (valueChange)="store.activeSubject = $event"
      />
    }
    <div class="row">
      <button type="button" (click)="account.switchAccount()">Switch account</button>
      <button type="button" class="danger" (click)="question.showModal()">
        Sign out and delete drafts
      </button>
    </div>
    <dialog #question class="panel" aria-labelledby="sign-out-title">
      <form class="stack" method="dialog">
        <h2 id="sign-out-title">Delete all that {{ user() }} has saved here?</h2>
        <p>
          The drafts, their attachments, the cart and any unconfirmed orders go for good. To keep
          them, choose Switch account instead.
        </p>
        <div class="row">
          <button autofocus>Cancel</button>
          <button type="button" class="danger" (click)="account.signOut()">
            Delete and sign out
          </button>
        </div>
      </form>
    </dialog>
  `,
  styles: `
    :host {
      align-items: end;
      gap: 0.75rem 1.25rem;
      padding-block: 0.875rem;
    }
    strong {
      line-height: 2.5rem;
    }
    :host > div {
      margin-left: auto;
    }
  `,
})
export class AccountBar {
  readonly user = input.required<string>();

  protected readonly customers = CUSTOMERS;
  protected readonly account = inject(Account);
  protected readonly session = injectSession();
  protected readonly store = inject(ContextStore);
  protected readonly identity = toSignal(this.store.identity$, { requireSync: true });

  constructor() {
    // The customer is the store's subject. A new tab has none, and a reloaded one keeps its own.
    effect(() => {
      const { user, subject } = this.identity();
      if (user !== null && subject === null) this.store.activeSubject = CUSTOMERS[0];
    });
  }
}
