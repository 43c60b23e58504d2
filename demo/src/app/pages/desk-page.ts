import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ContextStore } from 'rx-context-store';
import { injectSession } from 'rx-context-store/angular';
import { CartCard } from '../cards/cart-card';
import { CodeCard } from '../cards/code-card';
import { DraftCard } from '../cards/draft-card';
import { OrdersCard } from '../cards/orders-card';
import { SessionCard } from '../cards/session-card';
import { AccountBar } from '../header/account-bar';
import { IdleWarning } from '../session/idle-warning';
import { LockScreen } from '../session/lock-screen';

@Component({
  selector: 'app-desk-page',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [
    AccountBar,
    CartCard,
    CodeCard,
    DraftCard,
    IdleWarning,
    LockScreen,
    OrdersCard,
    SessionCard,
  ],
  host: { class: 'stack' },
  template: `
    @let state = session.state();
    <!-- Tracking the user rebuilds the page, so a half-typed password never carries over. -->
    @for (owner of state.user ? [{ user: state.user }] : []; track owner.user) {
      @let user = owner.user;
      <app-account-bar [user]="user" />
      @switch (state.status) {
        @case ('locked') {
          <app-lock-screen [user]="user" />
        }
        @case ('resuming') {
          <div class="panel stack">
            <p role="status">Waiting for the server to send your key…</p>
            <p class="hint">Your drafts stay sealed until it comes. This page keeps asking.</p>
            <div><button type="button" (click)="reload()">Try now</button></div>
          </div>
        }
        @default {
          <!-- Likewise for the customer, so that no message is left on the next one's form. -->
          @for (owner of [identity()]; track owner.subject) {
            <app-draft-card />
            <app-cart-card />
          }
          <app-orders-card />
          <app-code-card />
          <app-session-card />
        }
      }
    }
    <app-idle-warning />
  `,
})
export class DeskPage {
  protected readonly session = injectSession();
  protected readonly identity = toSignal(inject(ContextStore).identity$, { requireSync: true });

  protected reload(): void {
    location.reload();
  }
}
