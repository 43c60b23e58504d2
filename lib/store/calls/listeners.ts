import type { Subscription } from 'rxjs';
import type { AnyContextStore, AnyDataApi } from '../../api';
import type { View } from '../../engine/reading/view';
import { StoreError } from '../../model/errors';
import { quote } from '../../model/kinds';
import { toFunction, toKey } from '../../model/options/arguments';
import type { Context } from './context';

type ListenerCalls = Pick<AnyContextStore, 'addListener' | 'removeListener' | 'clearAllListeners'>;

/** Named subscriptions to `observeData`. */
export function listenerCalls(
  view: View,
  { guard, platform }: Context,
  data: Pick<AnyDataApi, 'observeData'>,
): ListenerCalls {
  const subscriptions = new Map<string, Subscription>();

  function removeListener(id: string): void {
    subscriptions.get(id)?.unsubscribe();
    subscriptions.delete(id);
  }

  return {
    removeListener,
    clearAllListeners: () => [...subscriptions.keys()].forEach(removeListener),
    addListener: (id, boundary, key, callback, options) =>
      guard.attempt(view, 'addListener', key, undefined, () => {
        const name = toKey(id, 'listener id');
        const listener = toFunction<(value: unknown) => unknown>(callback, 'callback');
        const report = (error: unknown): void =>
          platform.log.report(
            new StoreError('callback-failed', `The listener ${quote(name)} threw.`, error),
          );
        const tell = (value: unknown): void => {
          try {
            const result = listener(value);
            if (result instanceof Promise) result.catch(report);
          } catch (error) {
            report(error);
          }
        };
        removeListener(name);
        subscriptions.set(name, data.observeData(boundary, key, options).subscribe(tell));
      }),
  };
}
