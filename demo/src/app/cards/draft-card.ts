import {
  afterNextRender,
  ChangeDetectionStrategy,
  Component,
  inject,
  Injector,
  signal,
  viewChild,
} from '@angular/core';
import {
  applyEach,
  type FieldTree,
  form,
  FormField,
  schema,
  validate,
} from '@angular/forms/signals';
import { injectDraft } from 'rx-context-store/angular';
import { Card } from '../card';
import type { Line } from '../entries';
import { Attachment } from './attachment';
import { OrderStatus } from './order-status';

const newLine = (id: string) => ({ id, item: '', quantity: 1 });

const lineRules = schema<Line>(({ item, quantity }) => {
  validate(item, ({ value }) =>
    value().trim() ? null : { kind: 'required', message: 'Name an item.' },
  );
  validate(quantity, ({ value }) =>
    Number.isSafeInteger(value()) && Number(value()) >= 1
      ? null
      : { kind: 'whole', message: 'Enter a whole quantity of at least 1.' },
  );
});

@Component({
  selector: 'app-draft-card',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [Attachment, Card, FormField, OrderStatus],
  templateUrl: './draft-card.html',
  styles: `
    .line {
      display: grid;
      gap: 0.25rem 0.5rem;
      grid-template-columns: minmax(0, 1fr) 4.5rem auto;
    }
    .line p {
      grid-column: 1 / -1;
    }
  `,
})
export class DraftCard {
  private readonly injector = inject(Injector);
  private readonly attachment = viewChild.required(Attachment);
  private readonly status = viewChild.required(OrderStatus);
  private readonly wasRefused = signal(false);

  // #region draft
  readonly draft = injectDraft('subject', 'draft', {
    lines: [newLine('first')],
    fileKey: null,
  });
  readonly form = this.draft.connect(
    form(this.draft, ({ lines }) => {
      applyEach(lines, lineRules);
    }),
  );
  // #endregion

  protected isBusy(): boolean {
    return this.status().task.isBusy() || this.attachment().task.isBusy();
  }

  /** Not on blur: a message that appears then would move the button from under the click. */
  protected problemOf(field: FieldTree<unknown>): string | undefined {
    return field().dirty() || this.wasRefused() ? field().errors()[0]?.message : undefined;
  }

  protected add(): void {
    this.form.lines().value.update((lines) => [...lines, newLine(crypto.randomUUID())]);
    this.focusRow(Infinity);
  }

  protected remove(index: number): void {
    this.form.lines().value.update((lines) => lines.filter((_, i) => i !== index));
    this.focusRow(index);
  }

  protected discard(): void {
    this.attachment().remove();
    this.draft.clear();
    this.wasRefused.set(false);
    this.focusRow(0);
  }

  protected place(event: Event): void {
    event.preventDefault();
    if (this.isBusy()) return;
    const [error] = this.form().errorSummary();
    this.wasRefused.set(!!error);
    if (error) error.fieldTree().focusBoundControl();
    else this.status().place();
  }

  private focusRow(index: number): void {
    const { lines } = this.form;
    const focus = () => lines[Math.min(index, lines.length - 1)]?.item().focusBoundControl();
    afterNextRender(focus, { injector: this.injector });
  }
}
