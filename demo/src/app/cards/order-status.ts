import {
  ChangeDetectionStrategy,
  Component,
  computed,
  effect,
  inject,
  input,
  signal,
} from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ContextStore } from 'rx-context-store';
import { type UnsentOrder, unsentOrders } from '../entries';
import { Task } from '../task';
import { Checkout } from './checkout';

/** Places a card's order, and says what became of it. It serves one customer. */
@Component({
  selector: 'app-order-status',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { style: 'display: contents' },
  template: `
    <p class="outcome" role="status">{{ task.isBusy() ? 'Sending the order…' : outcome() }}</p>
    @for (order of isFirstTry() ? [] : unsent(); track order.id) {
      <div class="notice stack">
        <div>
          <strong>Not confirmed yet</strong>
          @for (line of order.lines; track $index) {
            <div>{{ line.quantity }} × {{ line.item }}</div>
          }
          <p class="hint">The server may have it already. Sending it again never orders twice.</p>
        </div>
        <div class="row">
          <button type="button" [aria-disabled]="task.isBusy()" (click)="send(order)">
            Send again
          </button>
          <button type="button" [aria-disabled]="task.isBusy()" (click)="forget(order)">
            Stop trying
          </button>
        </div>
      </div>
    }
    <p class="problem" role="alert">{{ task.problem() }}</p>
  `,
})
export class OrderStatus {
  readonly from = input.required<UnsentOrder['from']>();
  readonly task = new Task();

  private readonly checkout = inject(Checkout);
  private readonly store = inject(ContextStore);
  private readonly customer = this.store.activeSubject;
  private readonly all = toSignal(unsentOrders(this.store).list$, { initialValue: [] });

  protected readonly isFirstTry = signal(false);
  protected readonly outcome = signal('');
  protected readonly unsent = computed(() =>
    this.all().filter(({ from, customer }) => from === this.from() && customer === this.customer),
  );

  constructor() {
    // A failure is no longer true once another tab has sent the order.
    effect(() => {
      if (this.unsent().length === 0) this.task.problem.set('');
    });
  }

  place(): void {
    this.run(async () => {
      this.isFirstTry.set(true);
      const order = await this.checkout.take(this.from());
      if (order) await this.deliver(order);
      else this.outcome.set('There is nothing to order.');
    });
  }

  protected send(order: UnsentOrder): void {
    this.run(() => this.deliver(order));
  }

  protected forget(order: UnsentOrder): void {
    this.run(async () => this.checkout.forget(order));
  }

  private async deliver(order: UnsentOrder): Promise<void> {
    this.outcome.set(`Order ${await this.checkout.send(order)} is placed.`);
  }

  private run(work: () => Promise<void>): void {
    this.outcome.set('');
    void this.task.run(() => work().finally(() => this.isFirstTry.set(false)));
  }
}
