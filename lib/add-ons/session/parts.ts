import type { AnyContextStore } from '../../api';
import type { Port } from '../../store/port';
import type { Records } from './records';
import type { Rules } from './rules';

/** What the parts of a session work with. */
export interface Parts {
  readonly store: AnyContextStore;
  readonly port: Port;
  readonly records: Records;
  readonly rules: Rules;
}
