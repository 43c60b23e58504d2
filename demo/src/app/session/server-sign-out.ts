import { ChangeDetectionStrategy, Component, inject, signal } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { ContextStore } from 'rx-context-store';
import { injectData } from 'rx-context-store/angular';
import { defer, EMPTY, race, retry, Subject, switchMap, tap, timer } from 'rxjs';
import { Api, messageOf } from '../api';

/**
 * Ends the server's session after a lock or a sign-out, so that only the password brings the key
 * back. `onEnd` has saved that this is owed, so it goes on trying after a reload.
 */
@Component({
  selector: 'app-server-sign-out',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { style: 'display: contents' },
  template: `
    @if (sessionToEnd()) {
      <div class="notice row">
        <p role="status">
          {{ problem() ? 'Your session on the server may still be open.' : 'Telling the server…' }}
          {{ problem() }}
        </p>
        @if (problem()) {
          <button type="button" (click)="tryAgain$.next()">Try again</button>
        }
      </div>
    }
  `,
  styles: `
    div {
      bottom: 0.75rem;
      position: sticky;
    }
  `,
})
export class ServerSignOut {
  private readonly api = inject(Api);
  protected readonly sessionToEnd = injectData('device', 'sessionToEnd');
  protected readonly problem = signal('');
  protected readonly tryAgain$ = new Subject<void>();

  constructor() {
    const store = inject(ContextStore);
    store
      .select('device', 'sessionToEnd')
      .pipe(
        switchMap((user) => (user ? this.end(user) : EMPTY)),
        takeUntilDestroyed(),
      )
      .subscribe(() => store.deleteData('device', 'sessionToEnd'));
  }

  private end(user: string) {
    return defer(() => {
      this.problem.set('');
      return this.api.endSession(user);
    }).pipe(
      tap({ error: (error) => this.problem.set(messageOf(error)) }),
      retry({ delay: () => race(this.tryAgain$, timer(15_000)) }),
    );
  }
}
