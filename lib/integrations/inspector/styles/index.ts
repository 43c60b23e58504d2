import { ENTRIES } from './entries';
import { FRAME } from './frame';

export const STYLES = FRAME + ENTRIES;
