import { firstValueFrom } from 'rxjs';
import type { Time } from '../../platform/device/device';

const SLICE = 5;

/** A pause for long work. It gives way to the page once the work has run for a few milliseconds. */
export function givingWay(time: Time): () => Promise<void> {
  let since = time.monotonic();
  return async () => {
    if (time.monotonic() - since < SLICE) return;
    await firstValueFrom(time.after(0));
    since = time.monotonic();
  };
}
