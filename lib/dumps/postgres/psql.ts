// psql's own commands, which start with a backslash. None reaches a file or a program.
import { Cursor } from '../cursor';
import type { Context, RowReader } from './context';
import type { Databases } from './databases';
import { cutOff, FatalError, unsupported } from './failures';
import { startCopy } from './rows/copy';
import { unescape } from './text/escapes';
import { tokenize } from './text/lexer';

/** These only show something, or change how psql shows it. */
const PASSED_OVER =
  /^(restrict|unrestrict|echo|qecho|warn|timing|pset|conninfo|encoding|errverbose|[aCfHtTxz]|[dl][a-zA-Z]{0,3}\+?|list\+?)$/;
const NOT_RUN = /^(o|out|w|write|cd|setenv|password|lo_export)$/;
/** Skipping these would run statements that psql would not. */
const CONDITIONS = /^(if|elif|else|endif)$/;
/** An argument, with any quoted parts. */
const ARGUMENT = /^\s*((?:[^\s\\'"]|'(?:[^'\\]|\\.)*'|"[^"]*")+)/;
const MAX_COMMAND_BYTES = 64 * 1024;

/** The start of a line that pg_dump writes around its script. */
const isCutFence = (name: string): boolean =>
  'restrict'.startsWith(name) || 'unrestrict'.startsWith(name);

function unquote(argument: string, line: number): string {
  return argument.replace(/'((?:[^'\\]|\\.|'')*)'|"((?:[^"]|"")*)"/g, (whole, single?: string) =>
    single === undefined
      ? whole
      : unescape(
          Buffer.from(single.replace(/\\.|''/g, (pair) => (pair === "''" ? "'" : pair))),
          'copy',
          line,
        ),
  );
}

/** The database of \connect, which pg_dump names in a connection string if it needs quotes. */
function databaseOf(values: string[]): string | undefined {
  const given = values.find((value) => !value.startsWith('-reuse-previous'));
  const bare = given?.replace(/^"(.*)"$/, '$1').replaceAll('""', '"');
  const [, quoted, plain] = /\bdbname\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(\S+))/.exec(bare ?? '') ?? [];
  const name = quoted?.replace(/\\(.)/g, '$1') ?? plain ?? bare;
  return name === '-' ? undefined : name;
}

/** A variable may be set from others, which could double it with each line. */
function joinValue(parts: string[], line: number): string {
  if (parts.reduce((size, part) => size + part.length, 0) <= MAX_COMMAND_BYTES)
    return parts.join('');
  throw new FatalError('LIMIT', `this variable is longer than ${MAX_COMMAND_BYTES} bytes`, {
    line,
  });
}

export class Psql {
  /** After \q. */
  hasQuit = false;
  readonly #context: Context;
  readonly #databases: Databases;
  readonly #variables: Map<string, string>;

  constructor(context: Context, databases: Databases, variables: Map<string, string>) {
    this.#context = context;
    this.#databases = databases;
    this.#variables = variables;
  }

  /** Runs the commands from the backslash at hand to the end of the line. */
  run(): RowReader | undefined {
    const { source, settings } = this.#context;
    const { at, line } = source;
    const end = source.endOfLine(at);
    source.at = end;
    if (end - at > MAX_COMMAND_BYTES)
      throw new FatalError('LIMIT', `this command is longer than ${MAX_COMMAND_BYTES} bytes`, {
        line,
      });
    let rest = settings.charset.decode(source.bytes.subarray(at, end), line).trim();
    while (rest !== '') {
      const name = /^\\([^\s\\]*)/.exec(rest)?.[1];
      if (name === undefined)
        throw unsupported("SQL after one of psql's commands needs its own line", line);
      rest = rest.slice(name.length + 1);
      if (name.toLowerCase() === 'copy') return this.#copy(rest, line);
      const values: string[] = [];
      for (let match = ARGUMENT.exec(rest); match; match = ARGUMENT.exec(rest)) {
        values.push(match[1] as string);
        rest = rest.slice(match[0].length);
      }
      if (name !== '') this.#runOne(name, values, line);
      // psql drops the rest of the line at a quote that is not closed.
      rest = /^\s*['"]/.test(rest) ? '' : rest.trim();
    }
    return undefined;
  }

  #copy(text: string, line: number): RowReader | undefined {
    const tokens = tokenize(
      text.replace(/;$/, ''),
      this.#context.settings.hasStandardStrings,
      line,
    );
    return startCopy(this.#context, new Cursor(tokens, line));
  }

  #runOne(name: string, written: string[], line: number): void {
    const { session, settings, source } = this.#context;
    const values = written.map(
      (value) =>
        (value.startsWith(':') && this.#variables.get(value.slice(1))) || unquote(value, line),
    );
    const [first = '', ...others] = values;
    if (name === 'c' || name === 'connect')
      this.#connect(databaseOf(values.map((value) => value.replace(/;$/, ''))));
    else if (name === 'encoding' && first) settings.set('client_encoding', first, false, line);
    else if (name === 'q' || name === 'quit') this.hasQuit = true;
    else if (name === 'set' || name === 'unset') {
      // A backtick asks for a program's output, so that variable stays unknown.
      const isKnown = name === 'set' && !written.some((value) => value.startsWith('`'));
      if (isKnown) this.#variables.set(first, joinValue(others, line));
      else this.#variables.delete(first);
    } else if (NOT_RUN.test(name)) session.warn('NOT_RUN', line, `psql's \\${name} was not run`);
    else if (CONDITIONS.test(name))
      throw new FatalError('UNSUPPORTED', `psql's \\${name} is not supported`, { line });
    else if (source.at === source.bytes.length && !first && isCutFence(name))
      throw cutOff('its last line does not end', line);
    else if (!PASSED_OVER.test(name))
      throw unsupported(`psql's \\${name.slice(0, 20)} is never run, and could hold data`, line);
  }

  #connect(database: string | undefined): void {
    const { settings, transaction } = this.#context;
    transaction.disconnect();
    settings.resetAll();
    if (database !== undefined) this.#databases.connect(database);
  }
}
