// All that is said about an option, in one place: its check, its default, its flag and its help,
// and how it reaches the native side.
import type { Setting } from '../native';
import type { Rule, RuleFor } from './checks';

/** A flag of the command line. This is plain data, so that the library never loads commander. */
export interface FlagSpec {
  /** Such as `-d, --delimiter <char>`, `--bom` or `--no-header`. */
  usage: string;
  /** The rule's choices and the default are added to it. */
  help: string;
  /** The default in words, where its value would not say it. */
  shownDefault?: string;
  /**
   * Turns the text into the option's value, or throws a sentence. `earlier` is what it returned
   * when the flag came before. Default: a number if the rule is numeric, or else the text.
   */
  parse?: (text: string, earlier: never) => unknown;
  /** The value that a flag without an argument gives its option, if not true or false. */
  sets?: string;
  /** The flags, in camel case, that it cannot stand beside. */
  conflicts?: string[];
  /** Those of its format's extensions that it applies to. Default: all. */
  onlyFor?: string[];
  isMandatory?: boolean;
}

export interface Spec {
  rule: Rule;
  default?: unknown;
  isRequired?: boolean;
  flag?: FlagSpec | FlagSpec[];
  /** Default: a string, a boolean or an integer goes under the option's own name. */
  send?: (value: never) => Setting[];
}

export type SpecTable = Readonly<Record<string, Spec>>;

interface SpecFor<Value> extends Spec {
  rule: RuleFor<Value>;
  default?: Value;
  send?: (value: Value) => Setting[];
}

type Presence<Value> = undefined extends Value ? { isRequired?: never } : { isRequired: true };

/** A table that `satisfies` this has a spec of the right type for each option, and no other. */
export type Specs<Options> = {
  [Name in keyof Options & string]: SpecFor<Exclude<Options[Name], undefined>> &
    Presence<Options[Name]>;
};

/** The options once their defaults are filled in. */
export type Parsed<Options, Table> = Options & {
  [
    Name in keyof Table & keyof Options as Table[Name] extends { default: unknown } ? Name : never
  ]-?: Exclude<Options[Name], undefined>;
};

/** The `send` of an option that only JavaScript reads. */
export const notSent = (): Setting[] => [];
