// Looks a call up among the functions that are translated.
import type { Context } from '../context';
import { checkArguments } from '../limits';
import { translateAggregate } from '../queries/aggregates';
import { INSERTED } from '../scope';
import type { Call } from '../syntax/tree';
import type { Term } from '../term';
import { translate } from '../translate';
import { unsupported } from '../untranslatable';
import { DATE_FUNCTIONS } from './dates';
import type { Entry } from './entry';
import { JSON_FUNCTIONS } from './json';
import { STRING_FUNCTIONS } from './strings';
import { VALUE_FUNCTIONS } from './values';

/** By dialect and name. */
const ENTRIES = new Map<string, Entry>();
for (const entry of [...STRING_FUNCTIONS, ...VALUE_FUNCTIONS, ...DATE_FUNCTIONS, ...JSON_FUNCTIONS])
  for (const dialect of entry.dialect ? [entry.dialect] : ['mysql', 'postgres'])
    for (const name of entry.names.split(' ')) ENTRIES.set(`${dialect} ${name}`, entry);

const DATE_OPERATORS = new Map([
  ['date_add', '+'],
  ['adddate', '+'],
  ['date_sub', '-'],
  ['subdate', '-'],
]);

export function translateCall(context: Context, call: Call): Term {
  const { name, args } = call;
  checkArguments(name, args.length);
  const aggregate = translateAggregate(context, call);
  if (aggregate) return aggregate;
  const isPlain =
    !call.isDistinct && !call.order && !call.separator && !call.filter && !call.window;
  const operator = DATE_OPERATORS.get(name);
  const [left, right] = args;
  if (isPlain && operator && left && right?.kind === 'interval' && args.length === 2)
    return translate(context, { kind: 'binary', operator, left, right });
  const inserted = name === 'values' || name === 'value';
  if (context.isMysql && inserted && left?.kind === 'column')
    return translate(context, { ...left, path: [INSERTED, ...left.path.slice(-1)] });
  const entry = ENTRIES.get(`${context.session.dialect.name} ${name}`);
  if (!entry || !isPlain) throw unsupported(`the function ${name}`);
  const [fewest, most] = entry.counts;
  if (args.length < fewest || args.length > most)
    throw unsupported(`the function ${name} with ${args.length} arguments`);
  return entry.translate(context, ...args.map((arg) => translate(context, arg)));
}
