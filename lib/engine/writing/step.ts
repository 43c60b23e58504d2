import { map, type OperatorFunction } from 'rxjs';

/** Why a call's writes were not accepted. It passes through the later steps as it is. */
export interface Refusal {
  readonly error: unknown;
}

/** The writes of one call, which are accepted all together or not at all. */
export type CallWrites<W> = readonly W[] | Refusal;

export type Step<From, To> = OperatorFunction<CallWrites<From>, CallWrites<To>>;

export function isRefusal<W>(writes: CallWrites<W>): writes is Refusal {
  return !Array.isArray(writes);
}

/** Maps each call's writes. A throw becomes that call's refusal, and the stream lives on. */
export function step<From, To>(work: (writes: readonly From[]) => readonly To[]): Step<From, To> {
  return map((writes) => {
    try {
      return isRefusal(writes) ? writes : work(writes);
    } catch (error) {
      return { error };
    }
  });
}
