// The columns that an expression can name.
import type { Column, Table } from '../model';
import { placeholderOf } from '../names';
import type { Expression } from './syntax/tree';
import type { Term } from './term';
import { Untranslatable } from './untranslatable';

/** The qualifier of the row that MySQL's VALUES() reads in an upsert. No table has this name. */
export const INSERTED = 'VALUES() ';

export interface Field {
  name: string;
  term: Term;
  /** The alias or the name of its table, in the script. */
  qualifier?: string;
  /** The schema of a table without an alias. */
  schema?: string;
  column?: Column;
  /** Found only with its qualifier, as each side of a USING is. */
  needsQualifier?: boolean;
}

/** What a name in FROM stands for. */
export interface Rows {
  sql: string;
  /** Each term's SQL is the column's name there. */
  fields: Field[];
}

export function termOfColumn(column: Column): Term {
  const { type, hasWideValues } = column;
  return {
    sql: placeholderOf(column),
    type,
    isWide: hasWideValues,
    isInexact: type.name === 'float',
    mayBeCaseless: type.ignoresCase,
    hasZeroForNull: column.isNotNull && (type.name === 'date' || type.name === 'datetime'),
  };
}

export function fieldsOf(table: Table): Field[] {
  return table.columns.map((column) => ({ name: column.name, term: termOfColumn(column), column }));
}

/** `alias` is the one in SQLite. */
export function qualify(fields: Field[], alias: string, qualifier?: string): Field[] {
  return fields.map((field) => {
    const { sql, type, isWide, isInexact, isComputed, mayBeCaseless, hasZeroForNull } = field.term;
    const flags = { isWide, isInexact, isComputed, mayBeCaseless, hasZeroForNull };
    const term = { sql: `${alias}.${sql}`, type, ...flags };
    return { ...field, term, qualifier };
  });
}

export function isSameName(left: string, right: string, ignoresCase: boolean): boolean {
  return left === right || (ignoresCase && left.toLowerCase() === right.toLowerCase());
}

export class Scope {
  readonly outer?: Scope;
  fields: Field[];
  readonly commonTables = new Map<string, Rows>();
  /** Whether the clause at hand may hold these. */
  allowsAggregates = false;
  allowsWindows = false;
  hasAggregates = false;
  /** The tests for NULL that a WHERE joins by AND and OR alone. */
  readonly nullTests = new Set<Expression>();
  /** The result column that is being translated. */
  wholeItem?: Expression;
  /** How often a name was found here, and further out. */
  ownUses = 0;
  outerUses = 0;

  constructor(fields: Field[] = [], outer?: Scope) {
    this.fields = fields;
    this.outer = outer;
  }

  findCommonTable(name: string): Rows | undefined {
    return this.commonTables.get(name) ?? this.outer?.findCommonTable(name);
  }

  /** `line` is where the name was written, if a RENAME may have come after it. */
  find(path: readonly string[], ignoresCase: boolean, line?: number): Field | undefined {
    const own = this.findOwn(path, ignoresCase, line);
    if (own) this.ownUses++;
    else this.outerUses++;
    return own ?? this.outer?.find(path, ignoresCase, line);
  }

  findOwn(path: readonly string[], ignoresCase: boolean, line?: number): Field | undefined {
    const [name = '', qualifier, schema] = path.toReversed();
    const isIt = (each: string, field: Field): boolean =>
      isSameName(each, name, ignoresCase || field.column?.line === 0);
    const visible = this.fields.filter((field) => {
      if (qualifier === undefined) return !field.needsQualifier;
      return field.qualifier === qualifier && (!schema || !field.schema || field.schema === schema);
    });
    const current = visible.filter((field) => isIt(field.name, field));
    const former = visible.filter((field) => field.column?.formerNames.some((n) => isIt(n, field)));
    const found = line === undefined ? current : byAge(current, former, line);
    if (found.length > 1) throw new Untranslatable(`the name ${name} could mean several columns`);
    return found[0];
  }
}

/** Chooses between the columns that have a name now and those that once had it. */
function byAge(current: Field[], former: Field[], line: number): Field[] {
  const existed = current.filter(({ column }) => !column || column.line <= line);
  const hadNoOtherName = existed.every(({ column }) => !column?.formerNames.length);
  if (existed.length > 0 && hadNoOtherName) return existed;
  const candidates = [...new Set([...existed, ...former])];
  return candidates.length > 0 ? candidates : current;
}
