import type { Observable } from 'rxjs';
import { sampleTime } from '../../../lib/platform/clock/sample-time';
import { marbles, type Helpers } from '../../model/support/marbles';

const DATES = { d: new Date(1000), n: null, i: new Date(NaN) };

/** Samples one server for each answer, with a timeout of 6 ms. */
function sample({ deviceTime }: Helpers, ...answers: (Observable<Date | null> | Error)[]) {
  const request = (url: string) => {
    const answer = answers[Number(url)];
    if (answer instanceof Error) throw answer;
    return answer;
  };
  return sampleTime({ urls: Object.keys(answers), request, timeout: 6, ttl: 0 }, deviceTime);
}

describe('sampleTime', () => {
  it(
    'takes the first answer, adds half the round trip, and asks no further',
    marbles((helpers) => {
      const { cold, expectObservable, expectSubscriptions } = helpers;
      const first = cold(' ----d-d', DATES);
      const second = cold('d', DATES);
      const subs = '       ^---!';
      const expected = '   ----(s|)';

      expectObservable(sample(helpers, first, second)).toBe(expected, {
        s: { time: 1002, roundTrip: 4 },
      });
      expectSubscriptions(first.subscriptions).toBe(subs);
      expectSubscriptions(second.subscriptions).toBe([]);
    }),
  );

  it.each`
    fault                      | answer   | firstSubs    | secondSubs     | expected
    ${'is empty'}              | ${'--|'} | ${'^-!'}     | ${'--^-!'}     | ${'----(s|)'}
    ${'fails'}                 | ${'--#'} | ${'^-!'}     | ${'--^-!'}     | ${'----(s|)'}
    ${'gives null'}            | ${'--n'} | ${'^-!'}     | ${'--^-!'}     | ${'----(s|)'}
    ${'gives an invalid Date'} | ${'--i'} | ${'^-!'}     | ${'--^-!'}     | ${'----(s|)'}
    ${'never answers'}         | ${'---'} | ${'^-----!'} | ${'------^-!'} | ${'--------(s|)'}
  `('moves on from a server that $fault', ({ answer, firstSubs, secondSubs, expected }) =>
    marbles((helpers) => {
      const { cold, expectObservable, expectSubscriptions } = helpers;
      const [first, second] = [cold(answer, DATES), cold('--d', DATES)];

      expectObservable(sample(helpers, first, second)).toBe(expected, {
        s: { time: 1001, roundTrip: 2 },
      });
      expectSubscriptions(first.subscriptions).toBe(firstSubs);
      expectSubscriptions(second.subscriptions).toBe(secondSubs);
    })(),
  );

  it(
    'emits null, and no error, when every request throws or fails',
    marbles((helpers) => {
      const sample$ = sample(helpers, new Error('Broken'), helpers.cold<null>('--#'));

      helpers.expectObservable(sample$).toBe('--(n|)', { n: null });
    }),
  );

  it(
    'gives up the request on unsubscribing',
    marbles((helpers) => {
      const answer = helpers.cold('----d', DATES);
      const subs = '               ^-!';

      helpers.expectObservable(sample(helpers, answer), subs).toBe('-');
      helpers.expectSubscriptions(answer.subscriptions).toBe(subs);
    }),
  );
});
