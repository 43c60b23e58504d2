import { decodeValue, encodeValue, hasTags } from './codec';
import { deepFreeze, FrozenCopy, SAFE_SIZE, thaw } from './copy';
import { isEqual } from './equal';
import { frozenAlong, withPart } from './frozen-path';
import { isObject } from '../kinds';
import { largeText } from './large-text';
import { applyPatch, merge, type Patch } from './patch';
import { pathIn, readPath, refuseInArray, removePath, WHOLE, type Path } from './path';
import { isSmallPlainJson } from './plain-json';
import { TAG } from './tags';
import { LARGE, type OnInstance } from './value-walk';

/**
 * A stored value: its text, its frozen form or both. It makes the missing one when first asked.
 * A `Date`, `Map`, `Set` or bytes cannot be frozen, so those in the frozen form never leave it.
 */
export class Content {
  /** The length of the text; until that has been made, at most this. */
  size: number;
  #isFrozen = false;
  #hasTags = false;
  #text: string | undefined;
  #value: unknown;
  /** The frozen value that an edit made this one from. The two share all that they can. */
  #madeFrom: unknown;

  constructor(text?: string) {
    this.#text = text;
    this.size = text?.length ?? 0;
  }

  /** A copy of the app's value. A large one shares its unchanged parts with `previous`. */
  static of(value: unknown, previous?: Content, onInstance?: OnInstance): Content {
    if (isSmallPlainJson(value)) return new Content(JSON.stringify(value));
    const base = previous?.isFrozen ? previous : new Content('null');
    return base.edited({ operation: 'set', path: WHOLE, value }, onInstance);
  }

  get isFrozen(): boolean {
    return this.#isFrozen;
  }

  /** Whether the frozen form has parts that JSON lacks, some of which cannot be frozen. */
  get hasTags(): boolean {
    return this.#hasTags;
  }

  get text(): string {
    if (this.#text === undefined) {
      this.#text = this.#encode();
      this.size = this.#text.length;
    }
    return this.#text;
  }

  #encode(): string {
    if (this.size > 8 * LARGE) return largeText(this.#value);
    return this.#hasTags ? encodeValue(this.#value) : JSON.stringify(this.#value);
  }

  /** The frozen form, for the store's own use. */
  get value(): unknown {
    if (!this.#isFrozen) {
      deepFreeze(this.decode());
      this.#hasTags = hasTags(this.text);
      this.#isFrozen = true;
    }
    return this.#value;
  }

  equals(other: Content): boolean {
    return this === other || this.text === other.text;
  }

  /** Throws if the text is damaged. The next `copy` or `value` uses the result. */
  decode(): unknown {
    return (this.#value ??= decodeValue(this.text));
  }

  /** The part at `path`, for the app to keep and change. */
  copy(path: Path = WHOLE): unknown {
    if (this.#isFrozen || (path.length > 0 && this.size >= LARGE)) {
      return thaw(readPath(this.value, path));
    }
    const fresh = this.decode();
    this.#value = undefined;
    return readPath(fresh, path);
  }

  /** The frozen value for subscribers. A branch that equals its twin in `previous` is that twin. */
  shown(previous: unknown): unknown {
    const { value } = this;
    if (this.#hasTags) return new FrozenCopy(true).of(previous, value, 0);
    if (previous === this.#madeFrom || !isObject(previous)) return value;
    this.#value = new FrozenCopy(true).of(previous, value, 0);
    return this.#value;
  }

  /** Whether a subscriber has changed a `Date`, `Map`, `Set` or bytes in what `shown` gave. */
  differsFrom(shown: unknown): boolean {
    return this.#hasTags && !isEqual(shown, this.#value);
  }

  /** The value after a patch. It copies the objects along the path, and shares the rest. */
  edited(patch: Patch, onInstance?: OnInstance): Content {
    const base = this.value;
    const path = pathIn(base, patch.path, refuseInArray);
    const old = readPath(base, path);
    const copy = new FrozenCopy(false);
    let next: unknown;
    if (patch.operation === 'remove') {
      next = removePath(base, path);
      if (old === undefined && isEqual(base, next)) return this;
      frozenAlong(next, path);
    } else {
      try {
        const given = patch.operation === 'merge' ? merge(old, patch.value) : patch.value;
        const part = copy.of(old, given, path.length);
        if (copy.hasInstances && onInstance) tellInstances(patch.value, path, onInstance);
        if (part !== undefined && Object.is(part, old)) return this;
        next = withPart(base, path, part);
      } catch {
        // The encoder names the fault, or finds that there is none.
        return new Content(encodeValue(applyPatch(base, patch), undefined, onInstance));
      }
    }

    const size = this.size + copy.size + (old === undefined ? 2 * JSON.stringify(path).length : 0);
    if (size > SAFE_SIZE || path.includes(TAG)) return new Content(encodeValue(next));

    const edited = new Content();
    edited.size = size;
    edited.#value = next;
    edited.#isFrozen = true;
    edited.#hasTags = this.#hasTags || copy.hasTags;
    edited.#madeFrom = base;
    return edited;
  }
}

/** Tells of the instances in a part that is written at `path`, without walking the rest. */
function tellInstances(part: unknown, path: Path, onInstance: OnInstance): void {
  encodeValue(part, undefined, (inner, kind, loss) =>
    onInstance((inner ? [...path, inner] : path).join('.'), kind, loss),
  );
}
