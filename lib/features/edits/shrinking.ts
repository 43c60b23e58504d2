import { foldOf } from '../../engine/reading/fold';
import type { Slot } from '../../engine/reading/slot';
import { pathOf, type Operation } from '../../model/edits/operation';
import { about } from '../../model/errors';
import { hasEdits } from '../../model/format/layers';
import { encodeValue } from '../../model/values/codec';
import type { Content } from '../../model/values/content';
import { readPath } from '../../model/values/path';
import type { Engine, Feature } from '../feature';

const LARGE = 32 * 1024;

/**
 * Folds at once after an edit that removes over half of a large value, so that it frees room even on
 * a full disk. Two tabs cannot both remove that much in different places, so their folds cannot clash.
 */
export function startShrinking({ platform, memory, writer }: Engine): Feature {
  const { graph, reader, rounds } = memory;

  function fold(slot: Slot): void {
    const top = slot.scope.valueAt(slot.key);
    try {
      const outcome = top && hasEdits(top) && reader.outcomeAt(slot, top);
      if (outcome && outcome.isFinal) {
        graph.commit(slot.scope, [writer.foldRecord(foldOf(slot, top, outcome))]);
      }
    } catch (error) {
      platform.log.report(about('Folding', slot.key, error));
    }
  }

  return {
    beforeCommit(writes) {
      for (const { write } of writes) {
        const { slot } = write.request;
        const before = write.edit && reader.peek(slot);
        if (!before || before.size < LARGE) continue;
        const shrinks = write.edit.operations.some((one) => freedBy(one, before) > before.size / 2);
        if (shrinks) rounds.whenWhole(() => fold(slot));
      }
    },
  };
}

function freedBy(operation: Operation, before: Content): number {
  const { type, value } = operation;
  if (type !== 'set' && type !== 'remove') return 0;
  const sizeOf = (part: unknown): number =>
    (typeof part === 'string' ? part : encodeValue(part)).length;
  const old = sizeOf(readPath(before.value, pathOf(operation)));
  return old > before.size / 2 ? old - sizeOf(value) : 0;
}
