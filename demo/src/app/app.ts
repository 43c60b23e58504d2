import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { Router, RouterOutlet } from '@angular/router';
import { injectSession } from 'rx-context-store/angular';
import { distinctUntilKeyChanged, skip } from 'rxjs';
import { CatchFocus } from './focus';
import { SaveStatus } from './header/save-status';
import { ThemePicker } from './header/theme-picker';
import { EventLog } from './inspector/event-log';
import { StorageView } from './inspector/storage-view';
import { ServerSignOut } from './session/server-sign-out';

@Component({
  selector: 'app-root',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [
    CatchFocus,
    EventLog,
    RouterOutlet,
    SaveStatus,
    ServerSignOut,
    StorageView,
    ThemePicker,
  ],
  templateUrl: './app.html',
  styleUrl: './app.css',
})
export class App {
  constructor() {
    // A guard runs only on navigation, and any tab may sign in or out.
    const router = inject(Router);
    injectSession()
      .state$.pipe(distinctUntilKeyChanged('user'), skip(1), takeUntilDestroyed())
      .subscribe(({ user }) => router.navigateByUrl(user ? '/' : '/sign-in', { replaceUrl: true }));
  }

  protected openSecondTab(): void {
    window.open(location.href, '_blank', 'noopener');
  }
}
