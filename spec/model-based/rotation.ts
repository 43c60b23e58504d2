import { awaken, mend, setKey } from './actions';
import type { Write } from './model';
import type { Page } from './page';
import type { Place } from './places';
import { apply, distinct, type State, isEncrypted, type Value } from './values';
import type { World } from './world';

/** Rotates a tab's key, with its traps armed. Either key may open a value until that succeeds. */
export async function rotate(world: World, slot: number): Promise<void> {
  const { model } = world;
  const page = awaken(world, slot);
  await world.settle();
  const old = page.secret;
  if (old === null || page.line.isDead || page.line.isFrozen) return;
  const next = old === 'k1' ? 'k2' : 'k1';

  /** The other pages that are loading, and will be for as long as the rotation takes. */
  const late = new Set(world.livePages.filter((one) => one !== page && !one.isLoaded));

  const sure = [];
  for (const { place, writes } of model.places.values()) {
    for (const source of isEncrypted(place) ? model.candidates(place, page) : []) {
      const states = source.edit ? model.statesOf(place, source, -Infinity) : source.states;
      const hasOld = (state: State) =>
        state?.secret === old ||
        (state?.secret === next && writes.some((write) => secretOf(write) === old));
      if (!states.some(hasOld)) continue;
      // A rotation folds at once, and an edit that the fold has passed has the wrong key for it.
      for (const other of writes)
        if (other.edit && !model.knows(page, other)) other.mayConflict = true;
      const isYetToBeMade = madeLater(world, late, place, source);
      const write = model.derive(place, source, page, (state) =>
        state && hasOld(state) && !isYetToBeMade(state)
          ? resealed(world, place, state, next)
          : [state],
      );
      world.journal.add(place, page, write);
      if (source.confirmedAt < Infinity || page.seen.has(source)) sure.push(write);
    }
  }

  page.view = undefined;
  world.isRotating = true;
  let succeeded: boolean | undefined;
  void page.store.rotateEncryptionKey(next).then((result: boolean) => (succeeded = result));
  await world.settle();
  // The model must know which key a page writes with, so a rotation that is held up runs on.
  while (succeeded === undefined && !page.line.isDead) {
    mend(page);
    awaken(world, slot);
    await world.settle();
    if (succeeded === undefined) await world.wait(1000);
  }
  world.isRotating = false;
  for (const one of late) if (one.isLoaded) late.delete(one);
  if (page.line.isDead) return world.coverage.count('crash in a rotation');
  if (!succeeded) return setKey(page, next);
  if (page.secret !== null) page.secret = next;
  for (const write of sure) {
    page.seen.add(write);
    world.confirm(write);
    world.coverage.count('rotation');
  }
}

const secretOf = ({ edit, blind }: Write) => (edit ?? blind)?.writer.secret;

/** A rotation has both keys, so a write that was dropped for its key may come back, below later ones. */
function resealed({ model }: World, place: Place, value: Value, secret: string): State[] {
  const writes = model.places.get(place.id)?.writes ?? [];
  const first = writes.findIndex((write) => (secretOf(write) ?? value.secret) !== value.secret);
  let states: State[] = [{ ...value, secret }];
  if (first < 0) return states;
  for (const write of writes.slice(first)) {
    const part = write.edit ?? write.blind;
    if (!part?.writer.secret) continue;
    model.spend(states.length);
    const landed = states.map((state) =>
      apply(place, state, part.change, { ...part.writer, secret }),
    );
    states = distinct([...states, ...landed.filter((state) => typeof state !== 'string')]);
  }
  // One that comes back may be late, or displace a later one, so any write's lifetime may be left.
  const expiries = new Set(
    writes.flatMap((write) => write.states.map((one) => one?.expiry ?? null)),
  );
  const others = [...expiries].flatMap((expiry) => states.map((one) => one && { ...one, expiry }));
  return distinct([...states, ...others]);
}

/**
 * Picks the values that an update has yet to make, below a path delete that found nothing. Its page
 * is still loading, so there is nothing to re-seal, and that page will write with its own key.
 */
function madeLater(world: World, late: Set<Page>, place: Place, write: Write) {
  const page = [...late].find((one) => one === write.by);
  if (!page || !write.states.some((state) => state?.isEmpty)) return () => false;
  const waiting = [...world.marks]
    .filter(([, at]) => at.place.id === place.id && at.write && page.overtaken.has(at.write))
    .map(([mark]) => mark);
  return ({ data }: Value) => late.has(page) && waiting.includes(data['update'] as string);
}
