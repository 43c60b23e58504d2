export { moveIn, type MoveInOptions, type MoveInResult, type OldStorage } from './move-in';
