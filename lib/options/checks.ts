// Arguments are checked here, so that native code sees only valid ones.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { describeValue, ImpexpError } from '../errors';

export interface Rule {
  expected: string;
  test: (value: unknown) => boolean;
  /** The value is a live object, so a copy would not do. */
  isLive?: boolean;
  /** Which inherited members of an object inside the value count. By default, all but methods. */
  inherits?: (key: string, member: unknown) => boolean;
}

export const rule = (expected: string, test: Rule['test']): Rule => ({ expected, test });

export const isText = (value: unknown): value is string =>
  typeof value === 'string' && !value.includes('\0');
export const isName = (value: unknown): value is string => isText(value) && value !== '';
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

export const boolean = rule('true or false', (value) => typeof value === 'boolean');
export const string = rule('a string', (value) => typeof value === 'string');
export const text = rule('a string without NUL', isText);
export const name = rule('a string that is not empty', isName);
export const finite = rule('a finite number', Number.isFinite);
export const bytes = rule('a Buffer or Uint8Array', types.isUint8Array);
export const names = rule(
  'an array of names',
  (value) => Array.isArray(value) && value.every(isName),
);

export const oneOf = (...choices: readonly string[]): Rule =>
  rule(`one of ${choices.map((choice) => `'${choice}'`).join(', ')}`, (value) =>
    choices.includes(value as string),
  );

export const integer = (least: number, most: number): Rule =>
  rule(
    `an integer from ${least} to ${most}`,
    (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
  );

export const either = (a: Rule, b: Rule): Rule =>
  rule(`${a.expected}, or ${b.expected}`, (value) => a.test(value) || b.test(value));

export const misuse = (message: string): ImpexpError =>
  new ImpexpError('INVALID_ARGUMENT', message);

/** The one wording of every bad argument. */
export function badValue(what: string, expected: string, value: unknown): ImpexpError {
  return misuse(`${what} must be ${expected}, but got ${describeValue(value)}`);
}

export function check(what: string, value: unknown, { expected, test }: Rule): void {
  if (!test(value)) throw badValue(what, expected, value);
}

/** The deepest option is `tables`, an array of objects. */
const OPTION_DEPTH = 2;

/** The names of an object's data and getters, inherited ones included. */
function fieldNames(record: object): Set<string> {
  const found = new Set<string>();
  for (let owner: unknown = record; owner; owner = Object.getPrototypeOf(owner)) {
    // Each realm has an Object.prototype of its own.
    if (owner !== record && Object.hasOwn(owner, 'isPrototypeOf')) break;
    for (const [key, field] of Object.entries(Object.getOwnPropertyDescriptors(owner)))
      if (field.enumerable || 'get' in field) found.add(key);
  }
  return found;
}

const emptyRecord = (): Record<string, unknown> => Object.create(null) as Record<string, unknown>;

const isNoMethod = (_: string, member: unknown): boolean => typeof member !== 'function';

function copyOf(value: unknown, depth: number, inherits = isNoMethod): unknown {
  if (depth === 0) return value;
  if (Array.isArray(value)) return Array.from(value, (item) => copyOf(item, depth - 1, inherits));
  if (!isRecord(value)) return value;
  const copy = emptyRecord();
  for (const key of fieldNames(value)) {
    const member = value[key];
    if (Object.hasOwn(value, key) || inherits(key, member))
      copy[key] = copyOf(member, depth - 1, inherits);
  }
  return copy;
}

/**
 * Reads each option once, and returns a checked copy: the only thing that the caller may use.
 * An option that is `undefined` counts as absent. Only the object's own fields can be unknown
 * options: its class or its prototype may have other uses.
 */
export function checkOptions<Options>(
  options: Options,
  rules: Record<string, Rule>,
  required: readonly string[] = [],
): Options {
  if (!isRecord(options)) throw badValue('the options', 'an object', options);
  // What Object.prototype holds is nobody's option.
  const known = Object.keys(rules).filter((key) => !(key in Object.prototype));
  const copy = emptyRecord();
  for (const key of new Set([...Object.keys(options), ...known, ...required])) {
    const given = options[key];
    if (given === undefined && !required.includes(key)) continue;
    const found = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!found) throw misuse(`unknown option '${key}'; expected ${Object.keys(rules).join(', ')}`);
    const value = found.isLive ? given : copyOf(given, OPTION_DEPTH, found.inherits);
    check(`the option ${key}`, value, found);
    copy[key] = typeof value === 'function' ? value.bind(options) : value;
  }
  return copy as Options;
}

/** The absolute path that a string or a file URL names; otherwise undefined. */
export function pathOf(place: unknown): string | undefined {
  const isUrl =
    place instanceof URL
      ? place.protocol === 'file:'
      : isName(place) && place.startsWith('file://');
  if (isUrl) return fileURLToPath(place as string | URL);
  return isName(place) ? resolve(place) : undefined;
}

export const asBuffer = (view: ArrayBufferView): Buffer =>
  Buffer.from(view.buffer, view.byteOffset, view.byteLength);

export const quoteName = (identifier: string): string => `"${identifier.replaceAll('"', '""')}"`;
