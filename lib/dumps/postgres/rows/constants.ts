// Works out an item of VALUES, if it is a constant or draws from a sequence.
import { Cursor } from '../../cursor';
import { literalOf } from '../../expressions';
import type { ColumnType, Counter, Literal } from '../../model';
import type { Token } from '../../tokens';
import type { Context } from '../context';
import { TEXT_TYPE, toJson, toValue } from '../values';
import { delimiterOf } from '../values/arrays';
import { bytesOfBase64, bytesOfHex } from '../values/simple';

const NUMBER_KINDS = new Set(['integer', 'decimal']);
const DECODERS = new Map([
  ['hex', bytesOfHex],
  ['base64', bytesOfBase64],
]);
const KEYWORDS = new Map<string, Literal>([
  ['NULL', { kind: 'null' }],
  ['TRUE', { kind: 'boolean', value: true }],
  ['FALSE', { kind: 'boolean', value: false }],
]);

function simple({ kind, text, key }: Token): Literal | undefined {
  return kind === 'string' || kind === 'number' || kind === 'bits'
    ? { kind, text }
    : KEYWORDS.get(key);
}

/** Splits at the commas outside brackets. */
export function itemsOf(tokens: readonly Token[]): Token[][] {
  if (tokens.length === 0) return [];
  const cursor = new Cursor(tokens);
  const items = cursor.list(() => cursor.takeUntil(({ key }) => key === ','));
  cursor.expectEnd();
  return items;
}

/** What is between the brackets, if `tokens` is just one pair of them. */
function inside(tokens: readonly Token[], opener: string): Token[] | undefined {
  const cursor = new Cursor(tokens);
  if (!cursor.accept(opener)) return undefined;
  const content = cursor.takeUntil();
  return cursor.position === tokens.length - 1 ? content : undefined;
}

/** The name and the arguments, if `tokens` is just one call of a built-in function. */
export function callOf(tokens: readonly Token[]): { name: string; items: Token[][] } | undefined {
  const start = tokens[0]?.text === 'pg_catalog' && tokens[1]?.key === '.' ? 2 : 0;
  const name = tokens[start];
  const content = name?.kind === 'word' && inside(tokens.slice(start + 1), '(');
  return content ? { name: name.text, items: itemsOf(content) } : undefined;
}

/** Of x::type, CAST(x AS type) and type 'x'. */
function castOf({ session }: Context, tokens: readonly Token[]): [Token[], ColumnType] | undefined {
  const call = tokens[0]?.key === 'CAST' && inside(tokens.slice(1), '(');
  const cursor = new Cursor(call || tokens);
  let operand = cursor.takeUntil(({ key }) => key === (call ? 'AS' : '::'));
  let rest = cursor.rest().slice(1);
  const isTypedString = tokens.every(
    ({ kind }, at) => kind === (at < tokens.length - 1 ? 'word' : 'string'),
  );
  if (
    isTypedString &&
    /^(DATE|TIME|TIMESTAMP|INTERVAL|UUID|JSON|BYTEA)(TZ|B)?$/.test(tokens[0]?.key ?? '')
  )
    [operand, rest] = [tokens.slice(-1), tokens.slice(0, -1)];
  if (rest.length === 0) return undefined;
  const typeCursor = new Cursor(rest);
  const type = session.dialect.parseType(typeCursor);
  return typeCursor.isAtEnd ? [operand, type] : undefined;
}

/** Whether a string that is cast to `cast` is stored in `type` as it would be without the cast. */
function changesNothing(cast: ColumnType, type: ColumnType): boolean {
  if (cast.kind === 'text' && type.kind === 'text' && cast.name !== 'char' && cast.name !== 'uuid')
    return cast.size === undefined;
  if (cast.kind !== type.kind || Boolean(cast.hasZone) !== Boolean(type.hasZone)) return false;
  if (cast.element && type.element) return changesNothing(cast.element, type.element);
  if (cast.kind === 'json') return true;
  const isPlain = cast.size === undefined || (cast.size === type.size && cast.scale === type.scale);
  return cast.name === type.name && isPlain;
}

/** Of nextval, currval and lastval. */
function drawn(context: Context, tokens: readonly Token[]): Literal | undefined {
  const call = callOf(tokens);
  if (!call || !['nextval', 'currval', 'lastval'].includes(call.name)) return undefined;
  const { line } = tokens[0] as Token;
  const counter = call.items[0] && counterOf(context, call.items[0], line);
  if (!counter && call.name !== 'lastval') return undefined;
  const { counters } = context;
  const isNext = counter && call.name === 'nextval';
  return {
    kind: 'number',
    text: String(isNext ? counters.next(counter) : counters.current(counter, line)),
  };
}

function counterOf(context: Context, tokens: readonly Token[], line: number): Counter | undefined {
  const name = constantOf(context, tokens, TEXT_TYPE);
  return name?.kind === 'string' ? context.counters.named(name.text, line) : undefined;
}

/** Of decode('…', 'hex'), as many tools write a bytea, and the same with base64. */
function decoded(context: Context, tokens: readonly Token[]): Literal | undefined {
  const call = callOf(tokens);
  if (call?.name !== 'decode' || call.items.length !== 2) return undefined;
  const [data, format] = call.items.map((item) => constantOf(context, item, TEXT_TYPE));
  if (data?.kind !== 'string' || format?.kind !== 'string') return undefined;
  const bytes = DECODERS.get(format.text.toLowerCase())?.(data.text);
  return bytes && { kind: 'bytes', bytes };
}

/** ARRAY[…] as the text of an array. */
function arrayLiteral(context: Context, content: Token[], type: ColumnType): Literal | undefined {
  const element = type.element ?? TEXT_TYPE;
  const parts: string[] = [];
  for (const item of itemsOf(content)) {
    const isList = item[0]?.key === '[' || item[0]?.key === 'ARRAY';
    const literal = constantOf(context, item, isList ? type : element);
    if (!literal || literal.kind === 'bytes') return undefined;
    if (literal.kind === 'null') parts.push('NULL');
    else if (isList && literal.kind === 'string') parts.push(literal.text);
    else {
      // A number is rounded into an integer, where its text would be refused.
      const rounds = literal.kind === 'number' && element.kind === 'integer';
      const text = literal.kind === 'boolean' ? String(literal.value) : literal.text;
      const plain = rounds ? toJson(literal, element, context.settings, item[0]?.line ?? 0) : text;
      parts.push(`"${plain.replace(/["\\]/g, '\\$&')}"`);
    }
  }
  return { kind: 'string', text: `{${parts.join(delimiterOf(element))}}` };
}

function throughCast(
  context: Context,
  tokens: readonly Token[],
  type: ColumnType,
): Literal | undefined {
  const [operand, cast] = castOf(context, tokens) ?? [];
  if (!operand || !cast) return undefined;
  if (changesNothing(cast, type)) return constantOf(context, operand, type);
  const isNumber =
    NUMBER_KINDS.has(cast.kind) && (NUMBER_KINDS.has(type.kind) || type.kind === 'real');
  if (!isNumber && !(cast.kind === 'date' && type.kind === 'timestamp')) return undefined;
  const literal = constantOf(context, operand, cast);
  if (!literal || literal.kind === 'null') return literal;
  const value = toValue(literal, cast, context.settings, (tokens[0] as Token).line);
  return { kind: isNumber ? 'number' : 'string', text: String(value) };
}

/** The literal that means for `type` what the tokens do. */
export function constantOf(
  context: Context,
  tokens: readonly Token[],
  type: ColumnType,
): Literal | undefined {
  const [first, second] = tokens;
  if (!first) return undefined;
  if (!second) return simple(first);
  if (tokens.length === 2 && first.key === '-' && second.kind === 'number')
    return { kind: 'number', text: `-${second.text}` };
  const grouped = inside(tokens, '(');
  if (grouped) return constantOf(context, grouped, type);
  const elements =
    type.kind === 'array' && inside(first.key === 'ARRAY' ? tokens.slice(1) : tokens, '[');
  if (elements) return arrayLiteral(context, elements, type);
  return (
    drawn(context, tokens) ??
    decoded(context, tokens) ??
    throughCast(context, tokens, type) ??
    literalOf(context.session, [...tokens])
  );
}
