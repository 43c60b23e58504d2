import {
  afterNextRender,
  ChangeDetectionStrategy,
  Component,
  type ElementRef,
  inject,
  viewChild,
} from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { Router, RouterOutlet } from '@angular/router';
import { ContextStore } from 'rx-context-store';
import { injectSession } from 'rx-context-store/angular';
import { mountInspector } from 'rx-context-store/inspector';
import { distinctUntilKeyChanged, skip } from 'rxjs';
import { CatchFocus } from './focus';
import { SaveStatus } from './header/save-status';
import { ThemePicker } from './header/theme-picker';
import { ServerSignOut } from './session/server-sign-out';

@Component({
  selector: 'app-root',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [CatchFocus, RouterOutlet, SaveStatus, ServerSignOut, ThemePicker],
  templateUrl: './app.html',
  styleUrl: './app.css',
})
export class App {
  private readonly inspector = viewChild.required<ElementRef<HTMLElement>>('inspector');

  constructor() {
    // A real app would do this only if `isDevMode()`.
    const store = inject(ContextStore);
    afterNextRender(() => mountInspector(store, { target: this.inspector().nativeElement }));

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
