import { Subject } from 'rxjs';
import type { Channel, Device } from './device';
import { isCount, isObject } from '../../model/kinds';

/** A hint for other tabs. It carries no value, and may come late, twice or never. */
export type TabMessage =
  | { readonly type: 'saved' }
  | { readonly type: 'erased'; readonly user: string; readonly generation: number };

export class TabChannel {
  readonly messages$ = new Subject<TabMessage>();
  readonly #open: () => Channel | undefined;
  #channel: Channel | undefined;

  constructor(device: Device, storeName: string) {
    this.#open = () =>
      device.openChannel?.(`rxcs:${storeName}`, (data) => {
        if (isTabMessage(data)) this.messages$.next(data);
      });
  }

  listen(): void {
    this.#channel ??= this.#open();
  }

  /** A message that reaches a page in the back-forward cache would evict it. */
  close(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  post(message: TabMessage): void {
    const channel = this.#channel ?? this.#open();
    try {
      channel?.post(message);
    } catch {
      // A page that is going away may no longer post. The others catch up without the hint.
    }
    if (channel !== this.#channel) channel?.close();
  }
}

function isTabMessage(data: unknown): data is TabMessage {
  if (!isObject(data)) return false;
  const { type, user, generation } = data;
  return type === 'saved' || (type === 'erased' && typeof user === 'string' && isCount(generation));
}
