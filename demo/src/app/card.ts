import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { Source } from './source';

/** A titled panel, with a tag that says whom its data belongs to, and the code behind it. */
@Component({
  selector: 'app-card',
  changeDetection: ChangeDetectionStrategy.OnPush,
  imports: [Source],
  host: { class: 'panel stack', role: 'region', tabindex: '-1', '[attr.aria-label]': 'heading()' },
  template: `
    <header class="row">
      <h2>{{ heading() }}</h2>
      <span>{{ tag() }}</span>
    </header>
    <div class="body">
      <div class="stack"><ng-content /></div>
      @if (source().length) {
        <div class="stack source">
          @for (region of source(); track region) {
            <app-source [of]="region" />
          }
        </div>
      }
    </div>
  `,
  styles: `
    :host {
      container-type: inline-size;
    }
    .body {
      align-items: start;
      display: grid;
      gap: 1rem 1.5rem;
      grid-template-columns: minmax(0, 1fr);
    }
    .source {
      background: var(--sunken);
      border-radius: 0.5rem;
      padding: 0.625rem 0.875rem;
    }
    @container (width >= 46rem) {
      .body:has(.source) {
        grid-template-columns: repeat(2, minmax(0, 1fr));
      }
    }
    header {
      justify-content: space-between;
    }
    span {
      background: color-mix(in srgb, var(--accent) 11%, transparent);
      border-radius: 1rem;
      color: var(--accent);
      flex: none;
      font: 0.75rem var(--mono);
      padding: 0.2rem 0.6rem;
    }
  `,
})
export class Card {
  readonly heading = input.required<string>();
  readonly tag = input.required<string>();
  readonly source = input<readonly string[]>([]);
}
