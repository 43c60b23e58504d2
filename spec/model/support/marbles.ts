import { timer, type OperatorFunction } from 'rxjs';
import { TestScheduler, type RunHelpers } from 'rxjs/testing';
import type { After, Time } from '../../../lib/platform/device/device';

export interface Helpers extends RunHelpers {
  readonly deviceTime: Time;
  readonly after: After;
  readonly now: () => number;
}

export function testScheduler(): TestScheduler {
  return new TestScheduler((actual, expected) => expect(actual).toEqual(expected));
}

/** Makes a test that runs on virtual time. */
export function marbles(test: (helpers: Helpers) => void): () => void {
  return () => {
    const scheduler = testScheduler();
    const now = () => scheduler.now();
    const after = (ms: number) => timer(ms, scheduler);
    scheduler.run((helpers) =>
      test({ ...helpers, now, after, deviceTime: { now, monotonic: now, after } }),
    );
  };
}

/** The cases that every operator shares, on a source that gives no value. */
export function itMirrorsASilentSource(make: (helpers: Helpers) => OperatorFunction<any, unknown>) {
  it.each`
    name                                        | source    | unsub    | subs      | expected
    ${'completes with an empty source'}         | ${'---|'} | ${'^'}   | ${'^--!'} | ${'---|'}
    ${'stays silent with a source that is'}     | ${'----'} | ${'^'}   | ${'^'}    | ${'----'}
    ${'passes an error of its source on'}       | ${'---#'} | ${'^'}   | ${'^--!'} | ${'---#'}
    ${'lets go of its source on unsubscribing'} | ${'---|'} | ${'^-!'} | ${'^-!'}  | ${'--'}
  `('$name', ({ source, unsub, subs, expected }) =>
    marbles((helpers) => {
      const source$ = helpers.cold(source);

      helpers.expectObservable(source$.pipe(make(helpers)), unsub).toBe(expected);
      helpers.expectSubscriptions(source$.subscriptions).toBe(subs);
    })(),
  );
}

/** Lets every promise that can settle do so. */
export async function settle(): Promise<void> {
  for (let step = 0; step < 200; step++) await Promise.resolve();
}
