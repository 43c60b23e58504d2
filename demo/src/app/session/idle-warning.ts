import {
  afterRenderEffect,
  ChangeDetectionStrategy,
  Component,
  computed,
  type ElementRef,
  viewChild,
} from '@angular/core';
import { injectSession } from 'rx-context-store/angular';
import { injectSecondsLeft } from './seconds-left';

@Component({
  selector: 'app-idle-warning',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { style: 'display: contents' },
  template: `
    <dialog #dialog class="panel" aria-labelledby="idle-title" (cancel)="session.touch()">
      <form class="stack" method="dialog" (submit)="session.touch()">
        <h2 id="idle-title">Every tab is about to lock.</h2>
        <p>{{ secondsLeft() }} s left</p>
        <div><button class="primary">I am still here</button></div>
      </form>
    </dialog>
  `,
})
export class IdleWarning {
  protected readonly session = injectSession();
  protected readonly secondsLeft = injectSecondsLeft();
  private readonly dialog = viewChild.required<ElementRef<HTMLDialogElement>>('dialog');
  private readonly isEnding = computed(() => this.session.state().status === 'ending');

  constructor() {
    // A modal dialog takes the focus, and gives it back when it closes.
    afterRenderEffect(() => {
      if (this.isEnding()) this.dialog().nativeElement.showModal();
      else this.dialog().nativeElement.close();
    });
  }
}
