import { DatePipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, signal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { exhaustMap, timer } from 'rxjs';
import { Card } from '../card';
import { readRawStorage } from './raw-storage';
import { toRows } from './stored-rows';

@Component({
  selector: 'app-storage-view',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [Card, DatePipe],
  template: `
    <app-card heading="What is in storage" tag="all accounts">
      <table>
        <thead>
          <tr>
            <th>Owner</th>
            <th>Key</th>
            <th>Expiry</th>
            <th>Value</th>
          </tr>
        </thead>
        <tbody>
          @for (row of rows(); track row.id) {
            <tr>
              <td class="owner">{{ row.owner }}</td>
              <td>{{ row.key }}</td>
              <td>{{ (row.expiry | date: 'MMM d, HH:mm:ss') ?? 'never' }}</td>
              <td class="value">
                @if (row.isSealed) {
                  <mark>sealed</mark>
                }
                {{ row.value }}
              </td>
            </tr>
          } @empty {
            <tr>
              <td colspan="4">
                {{ rows() ? 'Nothing is saved yet.' : 'Storage cannot be read.' }}
              </td>
            </tr>
          }
        </tbody>
      </table>
      <label class="hint">
        <input #box type="checkbox" name="internal" (change)="showsInternal.set(box.checked)" />
        Show the session's own entries
      </label>
      <p class="hint">
        Read straight from IndexedDB and localStorage, as anyone at this browser could. A sealed
        value is encrypted, and its key is never stored.
      </p>
    </app-card>
  `,
  styles: `
    table {
      border-collapse: collapse;
      font-size: 0.75rem;
      table-layout: fixed;
      width: 100%;
    }
    th {
      color: var(--muted);
      text-align: left;
    }
    th:first-child {
      width: 26%;
    }
    th:nth-child(2) {
      width: 17%;
    }
    th:nth-child(3) {
      width: 21%;
    }
    th,
    td {
      overflow-wrap: anywhere;
      padding: 0.4rem 0.3rem 0.4rem 0;
      vertical-align: top;
    }
    td {
      border-top: 1px solid var(--line);
    }
    .owner {
      white-space: pre-line;
    }
    .value {
      font-family: var(--mono);
    }
    mark {
      background: var(--good);
      border-radius: 0.25rem;
      color: var(--surface);
      padding: 0.05rem 0.3rem;
    }
  `,
})
export class StorageView {
  protected readonly showsInternal = signal(false);

  // Polled, because compaction and other tabs change what is stored without an event here.
  private readonly stored = toSignal(
    timer(0, 500).pipe(
      exhaustMap(() =>
        readRawStorage()
          .then((items) => toRows(items, 'order-desk'))
          .catch(() => null),
      ),
    ),
    { initialValue: [] },
  );

  protected readonly rows = computed(() =>
    this.stored()?.filter((row) => this.showsInternal() || !row.isInternal),
  );
}
