// Arguments are checked here, so that native code sees only valid ones.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { describeValue, ImpexpError } from '../errors';

export interface Rule {
  expected: string;
  test: (value: unknown) => boolean;
  /** The only values that pass. */
  choices?: readonly string[];
  /** Only numbers pass, so a flag's text is read as one. */
  isNumeric?: boolean;
  /** The value is a live object, so a copy would not do. */
  isLive?: boolean;
  /** Which inherited members of an object inside the value count. By default, all but methods. */
  inherits?: (key: string, member: unknown) => boolean;
}

/** A rule that passes exactly the values of one type. */
export interface RuleFor<Value> extends Rule {
  /** Never set. It makes the compiler refuse a rule for a wider or a narrower type. */
  valueType?: (value: Value) => Value;
}

export const rule = <Value>(expected: string, test: Rule['test']): RuleFor<Value> => ({
  expected,
  test,
});

export const isText = (value: unknown): value is string =>
  typeof value === 'string' && !value.includes('\0');
export const isName = (value: unknown): value is string => isText(value) && value !== '';
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

export const boolean = rule<boolean>('true or false', (value) => typeof value === 'boolean');
export const string = rule<string>('a string', (value) => typeof value === 'string');
export const text = rule<string>('a string without NUL', isText);
export const name = rule<string>('a string that is not empty', isName);
export const finite: RuleFor<number> = {
  expected: 'a finite number',
  test: Number.isFinite,
  isNumeric: true,
};
export const bytes = rule('a Buffer or Uint8Array', types.isUint8Array);
export const names = rule<readonly string[]>(
  'an array of names',
  (value) => Array.isArray(value) && value.every(isName),
);

export const oneOf = <const Choices extends readonly string[]>(
  ...choices: Choices
): RuleFor<NoInfer<Choices[number]>> => ({
  expected: `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`,
  test: (value) => choices.includes(value as string),
  choices,
});

export const integer = (least: number, most: number): RuleFor<number> => ({
  expected: `an integer from ${least} to ${most}`,
  test: (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
  isNumeric: true,
});

export const either = <A, B>(a: RuleFor<A>, b: RuleFor<B>): RuleFor<NoInfer<A | B>> =>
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
