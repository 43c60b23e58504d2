import { randomId } from '../model/bytes';
import { Notes } from './backends/notes';
import type { Device } from './device/device';

/** An id that lasts as long as the tab's session, in the item `name`. */
export function tabSessionId(sessionStorage: Device['sessionStorage'], name: string): string {
  const memo = new Notes(sessionStorage).memo(name);
  const saved = memo.read();
  if (typeof saved === 'string') return saved;
  const id = randomId(24);
  memo.write(id);
  return id;
}
