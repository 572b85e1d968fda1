// A script's SELECTs. They are there for what their functions do, or only to show something.
import type { Cursor } from '../cursor';
import type { ColumnType } from '../model';
import type { Token } from '../tokens';
import type { Context } from './context';
import { unsupported } from './failures';
import { BYTEA, OID, type LargeObjects } from './large-objects';
import { callOf, constantOf, itemsOf } from './rows/constants';
import { TEXT_TYPE, toValue } from './values';

const BOOLEAN: ColumnType = { kind: 'boolean', name: 'boolean' };

const wordsOf = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** Keywords and types that a parenthesis may follow, and functions that change no rows. */
const HARMLESS = wordsOf(`
  all and any array as between by case cast distinct else except exists filter from group having
  if in intersect join lateral like limit not on or over row select some then union using values
  when where char character decimal numeric timestamp varchar varying
  abs age array_agg avg ceil coalesce concat count current_database current_schema current_setting
  currval date date_part date_trunc dense_rank extract floor format greatest json_agg lag lastval
  lead least left length lower max md5 min now nullif rank replace right round row_number
  string_agg substr substring sum to_char to_regclass to_regtype trim unnest upper version
  pg_advisory_lock pg_advisory_unlock pg_advisory_xact_lock pg_database_size pg_get_serial_sequence
  pg_relation_size pg_size_pretty pg_sleep pg_terminate_backend pg_total_relation_size
  pg_clear_attribute_stats pg_clear_relation_stats pg_restore_attribute_stats
  pg_restore_extended_stats pg_restore_relation_stats
`);
const WRITERS = wordsOf('INSERT UPDATE DELETE MERGE INTO CREATE');

/** Completes "it …" with what in these tokens could change data, if anything does. */
export function effectOf(tokens: readonly Token[]): string | undefined {
  for (const [at, { kind, key, text }] of tokens.entries()) {
    const before = tokens[at - 1]?.key;
    if (WRITERS.has(key) && before !== 'FOR') return `has ${key}`;
    const isCall = (kind === 'word' || kind === 'name') && tokens[at + 1]?.key === '(';
    const isOwn = before === '.' && tokens[at - 2]?.text !== 'pg_catalog';
    if (isCall && before !== 'AS' && (isOwn || !HARMLESS.has(text))) return `calls ${text}`;
  }
  return undefined;
}

/** Returns whether it knows the function. */
function runCall(context: Context, objects: LargeObjects, tokens: Token[], line: number): boolean {
  const call = callOf(tokens);
  const { settings, transaction } = context;
  function argument<Kind>(at: number, type: ColumnType): Kind {
    const literal = constantOf(context, call?.items[at] ?? [], type);
    if (literal && literal.kind !== 'null') return toValue(literal, type, settings, line) as Kind;
    throw unsupported(`${call?.name} is supported only with constants`, line);
  }
  switch (call?.name) {
    case 'set_config': {
      const isLocal = argument<bigint>(2, BOOLEAN) === 1n;
      if (isLocal && !transaction.isOpen) return true;
      const name = argument<string>(0, TEXT_TYPE).toLowerCase();
      settings.set(name, argument<string>(1, TEXT_TYPE), isLocal, line);
      return true;
    }
    case 'lo_create':
      objects.create(argument(0, OID), line);
      return true;
    case 'lo_open':
      objects.open(argument(0, OID), line);
      return true;
    case 'lowrite':
      objects.write(argument(1, BYTEA), line);
      return true;
    case 'lo_close':
      objects.close();
      return true;
    // With --clean, pg_dump first removes the objects that it is about to make.
    case 'lo_unlink':
      return objects.isUnused;
    default:
      return false;
  }
}

export function runQuery(context: Context, objects: LargeObjects, cursor: Cursor): void {
  const { line } = cursor;
  const isSelect = cursor.accept('SELECT');
  const [first = [], ...others] = itemsOf(cursor.takeUntil(({ key }) => key === 'FROM'));
  const isAlone = isSelect && others.length === 0;
  const mayRun = cursor.isAtEnd || callOf(first)?.name === 'lo_unlink';
  if (isAlone && mayRun && runCall(context, objects, first, line))
    return context.transaction.noteChange();
  const effect = effectOf(cursor.tokens);
  if (effect)
    throw unsupported(`this query is not run, and could change data, since it ${effect}`, line);
}
