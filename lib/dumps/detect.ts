// Tells from a piece of a script which database it was written for. The piece is split as SQLite
// would split it, so that no word in a string or a comment counts.
import type { DialectName } from './model';
import {
  CERTAIN,
  COUNTERS,
  HINTS,
  matches,
  OF_A_SERVER,
  OF_SQLITE,
  OTHER_SPLITTING,
  PUBLIC_SCHEMA,
  serverBy,
  SQLITE_DUMP_START,
  SQLITE_TRIGGER,
  TITLES,
  type ScriptDialect,
} from './signs';

export interface Verdict {
  /** Absent if nothing shows it. */
  dialect?: ScriptDialect;
  /** SQLite may be able to run the script too, though not as it was meant. */
  mayBeSqlite?: boolean;
  /** It has INSERTs as mysqldump writes them, with values that SQLite reads otherwise. */
  hasMysqlValues?: boolean;
}

const MOST_STATEMENTS = 200;
/** A longer statement's outline keeps its two ends, which bounds what the patterns cost. */
const MOST_TOKENS = 600;
/** Comments, quoted text, a dollar quote, a variable, a word or number, and any other character. */
const TOKEN =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|(?:'[^']*(?:'|$))+|(?:"[^"]*(?:"|$))+|`[^`]*`?|\[[^\]]*\]?|\$\w*\$|[$:@#]\w[\w:]*|[\w\x80-\xff][\w$\x80-\xff]*|::|\S/g;
const QUOTED = new Map([
  ["'", "''"],
  ['"', '""'],
  ['`', '``'],
  ['[', '[]'],
]);
/** What SQLite takes right after a string. */
const AFTER_A_STRING = /^($|[\s,;)|=<>!+*/%&-]|(AS|AND|OR|IS|IN|THEN|ELSE|END|WHEN|COLLATE)\b)/i;
const NEXT_LENGTH = 8;
const CONDITIONAL = /^\/\*M?!\d{5}/;
const MYSQL_VALUE = /^'[^]*\\[\\"'0nrZ]|^0x/;

interface Outline {
  text: string;
  title?: DialectName;
  /** One of MySQL's conditional comments comes before it, or is all of it. */
  hasConditional: boolean;
  hasMysqlValues: boolean;
}

function shapeOf(token: string, next: string): string {
  if (token.endsWith("\\'") && !AFTER_A_STRING.test(next)) return "'\\";
  if (/^\$\w*\$$/.test(token)) return '$$';
  return QUOTED.get(token.charAt(0)) ?? token.toUpperCase();
}

function* outlinesOf(script: string): Generator<Outline> {
  const pattern = new RegExp(TOKEN);
  for (let isOver = false; !isOver;) {
    const shapes: string[] = [];
    const outline: Outline = { text: '', hasConditional: false, hasMysqlValues: false };
    let token: string | undefined;
    while ((token = pattern.exec(script)?.[0]) !== undefined && token !== ';') {
      if (token.startsWith('#') && shapes.length === 0)
        pattern.lastIndex = script.indexOf('\n', pattern.lastIndex) + 1 || script.length;
      else if (token.startsWith('--')) outline.title ??= serverBy(TITLES, token);
      else if (token.startsWith('/*'))
        outline.hasConditional ||= shapes.length === 0 && CONDITIONAL.test(token);
      else {
        shapes.push(
          shapeOf(token, script.slice(pattern.lastIndex, pattern.lastIndex + NEXT_LENGTH)),
        );
        outline.hasMysqlValues ||= MYSQL_VALUE.test(token);
      }
    }
    isOver = token === undefined;
    if (shapes.length > MOST_TOKENS)
      shapes.splice(MOST_TOKENS / 2, shapes.length - MOST_TOKENS, '…');
    outline.text = shapes.join(' ');
    yield outline;
  }
}

/** What the statements have shown, short of a sign that settles it. */
class Evidence {
  title?: DialectName;
  hint?: DialectName;
  counter?: DialectName;
  isForServer = false;
  isSqliteDump = false;
  hasStatement = false;
  hasConditional = false;
  hasDefinition = false;
  hasMysqlValues = false;

  add({ text, title, hasConditional, hasMysqlValues }: Outline, hasFailed: boolean): void {
    this.title ??= title;
    this.hint ??= hasConditional ? 'mysql' : serverBy(HINTS, text);
    this.isSqliteDump ||= !this.hasStatement && text === SQLITE_DUMP_START;
    if (!this.isSqliteDump) this.counter ??= serverBy(COUNTERS, text);
    this.isForServer ||= matches(OF_A_SERVER, text) || (hasFailed && PUBLIC_SCHEMA.test(text));
    this.hasStatement ||= text !== '';
    this.hasConditional ||= hasConditional && !this.isSqliteDump;
    this.hasDefinition ||= text.startsWith('CREATE ');
    this.hasMysqlValues ||= hasMysqlValues && /^(INSERT|REPLACE) INTO `` /.test(text);
  }

  verdict(hasFailed: boolean): Verdict {
    const { title, hint, counter, hasMysqlValues } = this;
    // MySQL has SERIAL too.
    const byCounter = counter && hint === 'mysql' ? hint : counter;
    // Without any hint, take the server that reads strings and names as SQLite does.
    const server = title ?? byCounter ?? hint ?? (hasFailed ? 'postgres' : undefined);
    if (this.isForServer) return { dialect: server };
    if (counter) return { dialect: server, mayBeSqlite: true };
    if (hasFailed) return {};
    // A conversion may keep a dump's comments, but then it has objects that SQLite can create.
    if (this.hasConditional && !this.hasDefinition) return { dialect: 'mysql' };
    return this.hasStatement ? { hasMysqlValues } : { dialect: title };
  }
}

/** `script` starts at a statement. With `hasFailed`, that is one which SQLite could not run. */
export function detectDialect(script: string, hasFailed = false): Verdict {
  const evidence = new Evidence();
  let count = 0;
  for (const outline of outlinesOf(script)) {
    if (!evidence.isForServer && matches(OF_SQLITE, outline.text)) return { dialect: 'sqlite' };
    if (!evidence.isForServer && !evidence.counter && SQLITE_TRIGGER.test(outline.text))
      return { dialect: 'sqlite' };
    const dialect = serverBy(CERTAIN, outline.text);
    if (dialect) return { dialect };
    evidence.add(outline, hasFailed);
    if (++count === MOST_STATEMENTS) break;
  }
  return evidence.verdict(hasFailed);
}

/** Whether the script has what only SQLite runs, whatever else it has. */
export function hasSqliteSigns(script: string): boolean {
  for (const { text, title } of outlinesOf(script)) {
    if (title || OTHER_SPLITTING.test(text)) return false;
    if (matches(OF_SQLITE, text) || SQLITE_TRIGGER.test(text)) return true;
  }
  return false;
}
