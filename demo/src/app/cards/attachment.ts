import { ChangeDetectionStrategy, Component, computed, inject, model } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ContextStore } from 'rx-context-store';
import { attachments, type FileKey } from '../entries';
import { Task } from '../task';

const MAX_SIZE = 2_000_000;

/** A draft cannot hold a `File`, so it holds the key under which `files` keeps one. */
@Component({
  selector: 'app-attachment',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row' },
  template: `
    <input #picker hidden type="file" (change)="attach(picker)" />
    <button
      type="button"
      [aria-disabled]="task.isBusy()"
      (click)="file() ? remove() : picker.click()"
    >
      {{ file() ? 'Remove the file' : 'Attach a file' }}
    </button>
    <span role="status">{{ task.isBusy() ? 'Saving…' : file()?.name }}</span>
    <p class="problem" role="alert">{{ task.problem() }}</p>
  `,
  styles: `
    span {
      overflow-wrap: anywhere;
    }
  `,
})
export class Attachment {
  readonly key = model.required<FileKey | null>();
  readonly task = new Task();

  private readonly files = attachments(inject(ContextStore));
  private readonly list = toSignal(this.files.list$);
  protected readonly file = computed(() => this.list()?.find(({ key }) => key === this.key()));

  remove(): void {
    const key = this.key();
    if (key) this.files.remove(key);
    this.key.set(null);
  }

  protected attach(picker: HTMLInputElement): void {
    const file = picker.files?.[0];
    // Or choosing the same file again would be no change.
    picker.value = '';
    if (!file) return;
    void this.task.run(async () => {
      if (file.size > MAX_SIZE) throw new Error('Choose a file of up to 2 MB.');
      const key = `file:${crypto.randomUUID()}` as const;
      // Before the wait, after which the draft may be another customer's.
      this.key.set(key);
      if (!(await this.files.put(key, file))) throw new Error('The file could not be saved.');
    });
  }
}
