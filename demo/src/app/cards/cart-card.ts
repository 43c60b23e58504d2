import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Card } from '../card';
import { Cart } from './cart';
import { OrderStatus } from './order-status';

@Component({
  selector: 'app-cart-card',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [Card, OrderStatus],
  template: `
    <app-card heading="Cart" tag="user · NgRx signalStore" [source]="['cards/cart.ts#cart']">
      @for (item of items; track item) {
        @let count = cart.counts()[item] ?? 0;
        <div class="row">
          <span>{{ item }}</span>
          <button
            type="button"
            [attr.aria-label]="'Fewer ' + item"
            [aria-disabled]="count === 0"
            (click)="cart.set(item, count > 0 ? count - 1 : 0)"
          >
            −
          </button>
          <b>{{ count }}</b>
          <button
            type="button"
            [attr.aria-label]="'More ' + item"
            (click)="cart.set(item, count + 1)"
          >
            +
          </button>
        </div>
      }
      <div>
        <button
          type="button"
          class="primary"
          [aria-disabled]="cart.isEmpty() || status.task.isBusy()"
          (click)="status.place()"
        >
          Order the cart
        </button>
      </div>
      <app-order-status #status from="cart" />
    </app-card>
  `,
  styles: `
    span {
      flex: 1;
    }
    b {
      min-width: 2ch;
      text-align: center;
    }
  `,
})
export class CartCard {
  protected readonly cart = inject(Cart);
  protected readonly items = ['Till rolls', 'Paper bags'];
}
