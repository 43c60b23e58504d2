import { ChangeDetectionStrategy, Component } from '@angular/core';
import { injectSession } from 'rx-context-store/angular';
import { Card } from '../card';
import { injectSecondsLeft } from '../session/seconds-left';

@Component({
  selector: 'app-session-card',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [Card],
  template: `
    <app-card
      heading="Idle lock"
      tag="session"
      [source]="['app.config.ts#session', 'session/interceptor.ts#interceptor']"
    >
      <p>
        Left alone, every tab locks in <b>{{ secondsLeft() }} s</b>.
      </p>
      <div><button type="button" (click)="session.lock()">Lock now</button></div>
      <p class="hint">
        Activity in any tab keeps all of them open, until the warning of the last 30 seconds, which
        must be answered. A lock takes the key from every tab, and only the password brings it back.
        The interceptor locks too, when the server refuses the cookie.
      </p>
    </app-card>
  `,
})
export class SessionCard {
  protected readonly session = injectSession();
  protected readonly secondsLeft = injectSecondsLeft();
}
