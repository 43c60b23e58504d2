import { inject, Injectable } from '@angular/core';
import { ContextStore, invalidate } from 'rx-context-store';
import { firstValueFrom } from 'rxjs';
import { Api } from '../api';
import { attachments, type Data, type UnsentOrder, unsentOrders } from '../entries';
import { linesOf } from './cart';

/**
 * An order is saved with an id before it is sent, and stays until the server confirms it. So it can
 * be sent again after a reload or a lost answer, and what the user adds meanwhile is not part of it.
 */
@Injectable({ providedIn: 'root' })
export class Checkout {
  private readonly api = inject(Api);
  private readonly store = inject(ContextStore);

  /** Moves the draft or the cart into an unsent order. Of two tabs, the second finds nothing. */
  async take(from: UnsentOrder['from']): Promise<UnsentOrder | undefined> {
    const { activeUser: user, activeSubject: customer } = this.store;
    if (user === null || customer === null) return undefined;

    return this.store.exclusive('checkout', async (view) => {
      const { lines, fileKey } = await contentsOf(view, from);
      if (lines.length === 0) return undefined;
      const order = { id: crypto.randomUUID(), user, customer, from, lines, fileKey };
      if (!unsentOrders(view).add(order)) throw new Error('The order could not be saved.');
      if (from === 'draft') view.deleteData('subject', 'draft');
      else view.deleteData('user', 'cart');
      return order;
    });
  }

  /** Gives the order's number. */
  async send(order: UnsentOrder): Promise<number> {
    const file = order.fileKey ? await attachments(this.store).get(order.fileKey) : undefined;
    if (order.fileKey && !file) throw new Error('Its attachment cannot be read.');
    const number = await firstValueFrom(this.api.placeOrder(order, file));

    // After a lock or a change of account the order stays, for its owner to send again.
    if (this.store.activeUser === order.user && this.store.isEncryptionKeySet) {
      this.forget(order);
      // #region invalidate
      invalidate(this.store, 'user', 'orders');
      // #endregion
    }
    return number;
  }

  forget({ id, fileKey }: UnsentOrder): void {
    unsentOrders(this.store).remove(id);
    if (fileKey) attachments(this.store).remove(fileKey);
  }
}

async function contentsOf(view: Data, from: UnsentOrder['from']) {
  if (from === 'cart') {
    return { lines: linesOf(view.getData('user', 'cart')?.counts ?? {}), fileKey: null };
  }
  const saved = await firstValueFrom(attachments(view).list$);
  const { lines = [], fileKey = null } = view.getData('subject', 'draft') ?? {};
  // A file that has expired, or was never saved, is not on the form either.
  return { lines, fileKey: saved.some(({ key }) => key === fileKey) ? fileKey : null };
}
