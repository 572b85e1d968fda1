// From what a caller passes to a checked copy, and from that to the native side's settings.
import { plainSetting, type Setting } from '../native';
import { badValue, check, isRecord, misuse } from './checks';
import type { Parsed, Spec, SpecTable } from './spec';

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

function checkedValue(options: object, key: string, given: unknown, { rule }: Spec): unknown {
  const value = rule.isLive ? given : copyOf(given, OPTION_DEPTH, rule.inherits);
  check(`the option ${key}`, value, rule);
  return typeof value === 'function' ? value.bind(options) : value;
}

/**
 * Reads each option once, and returns a checked copy with the defaults filled in: the only thing
 * that the caller may use. An option that is `undefined` counts as absent. Only the object's own
 * fields can be unknown options: its class or its prototype may have other uses.
 */
export function parseOptions<Options, Table extends SpecTable>(
  options: Options,
  specs: Table,
): Parsed<Options, Table> {
  if (!isRecord(options)) throw badValue('the options', 'an object', options);
  const ownKeys = Object.keys(options);
  const knownKeys = Object.keys(specs);
  const copy = emptyRecord();
  for (const key of new Set([...ownKeys, ...knownKeys])) {
    const spec = Object.hasOwn(specs, key) ? specs[key] : undefined;
    // What Object.prototype holds is nobody's option.
    const isPollution = key in Object.prototype && !ownKeys.includes(key);
    const given = isPollution ? undefined : options[key];
    if (!spec) {
      if (given !== undefined)
        throw misuse(`unknown option '${key}'; expected ${knownKeys.join(', ')}`);
    } else if (given !== undefined || spec.isRequired) {
      copy[key] = checkedValue(options, key, given, spec);
    } else if (spec.default !== undefined) {
      copy[key] = spec.default;
    }
  }
  return copy as Parsed<Options, Table>;
}

/** What the native side is told of parsed options: those that have a spec, and nothing else. */
export function toSettings(options: object, specs: SpecTable): Setting[] {
  return Object.entries(options).flatMap(([key, value]) => {
    const spec = specs[key];
    if (!spec) return [];
    return spec.send
      ? spec.send(value as never)
      : [plainSetting(key, value as string | number | boolean)];
  });
}
