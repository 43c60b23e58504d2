import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ContextStore } from 'rx-context-store';
import { injectCached } from 'rx-context-store/angular';
import { Api, messageOf } from '../api';
import { Card } from '../card';
import { unsentOrders } from '../entries';

@Component({
  selector: 'app-orders-card',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [Card],
  template: `
    <app-card
      heading="Orders"
      tag="user · cached"
      [source]="[
        'cards/orders-card.ts#orders',
        'entries.ts#orders',
        'cards/checkout.ts#invalidate',
      ]"
    >
      @if (orders.value(); as value) {
        <ul class="log" tabindex="0" aria-label="Orders, newest first">
          @for (order of value.list; track order.id) {
            <li>
              <b>{{ order.id }}</b> {{ order.customer }}
              @for (line of order.lines; track $index) {
                <div>{{ line.quantity }} × {{ line.item }}</div>
              }
              @if (order.fileName) {
                <div>with {{ order.fileName }}</div>
              }
            </li>
          }
        </ul>
      }
      <div class="row">
        <button type="button" (click)="orders.reload()">Refresh</button>
        <span role="status">
          @if (orders.isLoading()) {
            Loading…
          } @else if (orders.value(); as value) {
            Requests to the server: <b>{{ value.requests }}</b>
          }
        </span>
      </div>
      @for (order of unsent(); track order.id) {
        <p>An order for {{ order.customer }} is not confirmed yet.</p>
      }
      @if (orders.status() === 'error') {
        <p class="problem" role="alert">
          The orders could not be updated. {{ messageOf(orders.error()) }}
        </p>
      }
      <p class="hint">
        The server does the counting. For a minute after a request, a reload or a new tab adds none.
      </p>
    </app-card>
  `,
  styles: `
    ul {
      max-height: 10rem;
    }
  `,
})
export class OrdersCard {
  private readonly api = inject(Api);
  protected readonly messageOf = messageOf;
  protected readonly unsent = toSignal(unsentOrders(inject(ContextStore)).list$);

  // #region orders
  readonly orders = injectCached(
    'user',
    'orders',
    // The server refuses another user's cookie.
    ({ user }) => this.api.orders(user),
    { freshFor: '1m' },
  );
  // #endregion
}
