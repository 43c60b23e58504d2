import type { Engine } from '../../features/feature';
import type { Features } from '../../features/start-features';
import type { Settings } from '../settings';
import type { Guard } from './guard';

/** What the calls are made from. Each group of calls takes the parts that it needs. */
export interface Context extends Engine {
  readonly features: Features;
  readonly settings: Settings;
  readonly guard: Guard;
}
