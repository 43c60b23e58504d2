// A guess is the clock offset that a time rests on, until a server confirms it. See docs/format.md.

/** The guess of a clock that no server has ever checked. No other clock gives exactly this one. */
export const UNCHECKED = 0;
/** Marks an offset of 0 that a server gave, and changes no time. */
export const ALMOST_ZERO = 5e-324;
/** Added to an offset from an answer that may be old. */
export const DOUBTED = 0.5;

/** A live server may repeat itself within the step of its time, and its answer takes a while. */
export const REPLAY_LAG = 3000;

/** What to add to a time that rests on `guess`, on a clock with `offset`, `age` after its write. */
export function errorOf(guess: number | null | undefined, offset: number, age: number): number {
  const error = Math.round(offset - (guess ?? offset));
  // An old answer makes a write look older, by at most its age. Any other error is a later jump.
  const isJump = error < 0 || error > age + REPLAY_LAG;
  return isJump && Math.abs((guess ?? 0) % 1) === DOUBTED ? 0 : error;
}
