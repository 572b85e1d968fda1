// Makes commander's flags of the library's option specs.
import { InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../errors';
import type { Direction, Format } from '../formats/format';
import { extensionsOf, formatsWith } from '../formats';
import { number } from '../options/flag-values';
import type { FlagSpec, Spec, SpecTable } from '../options/spec';

export class Flag extends Option {
  /** The values of --format that it applies to. Default: all. */
  formats?: readonly string[];
  /** The library's option that it gives. Default: its own name in camel case. */
  option?: string;
  /** The value that it gives that option, if not its own. */
  sets?: string;
}

function helpOf(flag: FlagSpec, spec?: Spec): string {
  const takesValue = flag.usage.endsWith('>');
  const value = spec?.default as string | number | undefined;
  const shown = flag.shownDefault ?? (takesValue ? String(value ?? '') : '');
  return shown ? `${flag.help} (default: ${shown})` : flag.help;
}

/** `spec` is that of the option which the flag gives, if there is one. */
export function makeFlag(from: FlagSpec, spec?: Spec): Flag {
  const flag = new Flag(from.usage, helpOf(from, spec));
  flag.sets = from.sets;
  flag.formats = from.onlyFor;
  flag.conflicts(from.conflicts ?? []).makeOptionMandatory(from.isMandatory ?? false);
  const parse: FlagSpec['parse'] = from.parse ?? (spec?.rule.isNumeric ? number : undefined);
  if (parse)
    flag.argParser((text, earlier) => {
      try {
        return parse(text, earlier as never);
      } catch (error) {
        throw new InvalidArgumentError(messageOf(error));
      }
    });
  else if (flag.required && spec?.rule.choices) flag.choices(spec.rule.choices);
  return flag;
}

export function flagsOf(specs: SpecTable): Flag[] {
  return Object.entries(specs).flatMap(([option, spec]) =>
    [spec.flag ?? []].flat().map((from) => Object.assign(makeFlag(from, spec), { option })),
  );
}

export const grouped = (heading: string, flags: Flag[]): Flag[] =>
  flags.map((flag) => flag.helpGroup(`${heading}:`));

export const ANY_FORMAT = 'Any format';

/** Such as `CSV, JSON and XML`. */
export function titlesOf(formats: readonly Format[], conjunction: 'and' | 'or'): string {
  const titles = formats.map(({ title }) => title);
  const last = titles.pop() ?? '';
  return titles.length > 0 ? `${titles.join(', ')} ${conjunction} ${last}` : last;
}

interface Use {
  format: Format;
  flag: Flag;
}

/** One flag for all the formats that have its name. The first of them says how its text is read. */
function merge(uses: [Use, ...Use[]], formatCount: number): Flag {
  const [{ flag }] = uses;
  if (uses.some((use) => use.flag.description !== flag.description))
    flag.description = uses.map((use) => `${use.format.title}: ${use.flag.description}`).join('; ');
  if (flag.argChoices) flag.choices([...new Set(uses.flatMap((use) => use.flag.argChoices ?? []))]);
  const formats = uses.map(({ format }) => format);
  flag.formats = uses.flatMap((use) => use.flag.formats ?? extensionsOf([use.format]));
  const heading = formats.length === formatCount ? ANY_FORMAT : titlesOf(formats, 'and');
  return flag.helpGroup(`${heading}:`);
}

/** The flags of all importers or of all exporters. Those that more formats share come first. */
export function formatFlags(direction: Direction): Flag[] {
  const formats = formatsWith(direction);
  const usesByName = new Map<string, [Use, ...Use[]]>();
  for (const format of formats)
    for (const flag of flagsOf(format[direction]?.specs ?? {})) {
      const uses = usesByName.get(flag.name());
      if (uses) uses.push({ format, flag });
      else usesByName.set(flag.name(), [{ format, flag }]);
    }
  return [...usesByName.values()]
    .sort((a, b) => b.length - a.length)
    .map((uses) => merge(uses, formats.length));
}
