// A nested value as JSON text. JSON.stringify would throw at a BigInt, and turn a Map, a Set, an
// invalid Date or a function into something else without a word.
import { types } from 'node:util';
import { describeValue } from '../errors';
import { asBuffer, isRecord } from '../options/checks';

const MAX_DEPTH = 1000;
/** SQLite's way to write it, which JSON.parse reads too. */
const INFINITY = '9e999';

/** A value that has no form in a table. The message completes "the column holds …". */
export class Unstorable extends Error {}

export function bytesOf(value: object): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (ArrayBuffer.isView(value)) return asBuffer(value);
  return types.isAnyArrayBuffer(value) ? new Uint8Array(value) : undefined;
}

export function isoText(date: Date): string {
  if (Number.isNaN(date.getTime())) throw new Unstorable('an invalid Date');
  return date.toISOString();
}

/** What `toJSON` makes of an object, or else the object. */
export function jsonForm(value: object): unknown {
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}

/** Whether its own fields are its content. An instance without any keeps its state elsewhere. */
export function showsItsFields(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype) return true;
  if (!isRecord(value)) return false;
  // Each realm has an Object.prototype of its own.
  const isPlain = !prototype || !Object.getPrototypeOf(prototype);
  return isPlain || Object.keys(value).length > 0;
}

export class NestedJson {
  /** The containers that are being written, outermost first. */
  readonly #path: object[] = [];
  readonly #onNaN: () => void;

  constructor(onNaN: () => void) {
    this.#onNaN = onNaN;
  }

  /** For an object whose `toJSON` has had its say. */
  container(value: object): string {
    if (this.#path.includes(value)) throw new Unstorable('an object that contains itself');
    if (this.#path.length === MAX_DEPTH)
      throw new Unstorable(`more than ${MAX_DEPTH} levels of nesting`);
    this.#path.push(value);
    try {
      if (Array.isArray(value) || types.isSet(value)) return this.#array(value);
      if (showsItsFields(value)) return this.#object(Object.entries(value));
      if (!types.isMap(value)) throw new Unstorable(describeValue(value));
      const hasNames = [...value.keys()].every((key) => typeof key === 'string');
      return hasNames ? this.#object(value) : this.#array(value);
    } finally {
      this.#path.pop();
    }
  }

  #array(items: Iterable<unknown>): string {
    const texts = [];
    for (const item of items) texts.push(this.#value(item));
    return `[${texts.join()}]`;
  }

  #object(members: Iterable<[unknown, unknown]>): string {
    const texts = [];
    for (const [name, member] of members)
      if (member !== undefined) texts.push(`${JSON.stringify(name)}:${this.#value(member)}`);
    return `{${texts.join()}}`;
  }

  #number(value: number): string {
    if (Number.isFinite(value)) return String(value);
    if (!Number.isNaN(value)) return value > 0 ? INFINITY : `-${INFINITY}`;
    this.#onNaN();
    return 'null';
  }

  #value(value: unknown, asksForForm = true): string {
    if (value === null || value === undefined) return 'null';
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value === 'number') return this.#number(value);
    if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
    if (typeof value !== 'object') throw new Unstorable(describeValue(value));
    if (types.isDate(value)) return `"${isoText(value)}"`;
    const bytes = bytesOf(value);
    if (bytes) return `"${asBuffer(bytes).toString('base64')}"`;
    return asksForForm ? this.#value(jsonForm(value), false) : this.container(value);
  }
}
