// The state of one translation.
import type { Relation, View } from '../model';
import type { Session } from '../session';
import { MAX_NESTING } from '../tokens';
import { Scope } from './scope';
import { repeated, type Term } from './term';
import { tooDeep, Untranslatable } from './untranslatable';

/** SQLite joins 64 tables at most, and counts those of the views that it merges in. */
const MAX_TABLES = 64;

const FEW_DIGITS = 'computes with doubles, so last digits may differ';

/** What each script was warned of, since it may have the same statement for every row. */
const warned = new WeakMap<Session, Set<string>>();

export type Purpose = 'default' | 'check' | 'generated' | 'index' | 'value' | 'view' | 'change';

export class Context {
  readonly session: Session;
  readonly purpose: Purpose;
  readonly isMysql: boolean;
  view?: View;
  scope = new Scope();
  tableCount = 0;
  readonly uses = new Set<Relation>();
  /**
   * Conditions on a row under which SQLite may answer otherwise than the server. A CHECK lets such
   * a row pass, so that it never rejects one that the server held.
   */
  readonly doubts = new Set<string>();
  /** For an UPDATE or a DELETE, which checks its text instead of assuming that it is ASCII. */
  checksAscii = false;
  /** Statements to run first, which fail where this one would go wrong. */
  readonly checks = new Set<string>();
  readonly #differences = new Set<string>();
  #depth: number;
  #lastAlias = 0;

  /** `outer` is the translation that needs this one, whose stack it shares. */
  constructor(session: Session, purpose: Purpose, outer?: Context) {
    this.session = session;
    this.purpose = purpose;
    this.isMysql = session.dialect.name === 'mysql';
    this.#depth = outer ? outer.#depth : 0;
  }

  get isCheck(): boolean {
    return this.purpose === 'check';
  }

  get allowsQueries(): boolean {
    return this.purpose === 'view' || this.purpose === 'change' || this.purpose === 'value';
  }

  nested<Result>(translate: () => Result): Result {
    if (this.#depth >= 2 * MAX_NESTING) throw tooDeep();
    this.#depth++;
    const result = translate();
    this.#depth--;
    return result;
  }

  within<Result>(scope: Scope, translate: () => Result): Result {
    const before = this.scope;
    this.scope = scope;
    const result = this.nested(translate);
    this.scope = before;
    return result;
  }

  countTables(count: number): void {
    this.tableCount += count;
    if (this.tableCount > MAX_TABLES)
      throw new Untranslatable(`it reads more than ${MAX_TABLES} tables`);
  }

  newAlias(): string {
    this.#lastAlias++;
    return `t${this.#lastAlias}`;
  }

  /** A difference to warn of. `how` completes "in SQLite it …". */
  differs(how: string): void {
    this.#differences.add(how);
  }

  /** For what is the same as on the server as long as these terms are ASCII. */
  assumeAscii(terms: readonly Term[], how: string): void {
    if (!this.isCheck) return this.differs(how);
    this.differs('lets text beyond ASCII pass');
    for (const term of terms) this.doubts.add(`${repeated(term)} GLOB '*[^ -~]*'`);
  }

  /** For a result that may differ from the server's in its last digits. */
  approximate(): void {
    if (this.purpose !== 'check' && this.purpose !== 'index') this.differs(FEW_DIGITS);
  }

  /** For a decision that those last digits can turn, such as whether two numbers are equal. */
  decideByDigits(): void {
    if (this.purpose === 'view' || this.purpose === 'generated') return this.approximate();
    throw new Untranslatable('it compares numbers that SQLite rounds otherwise than the server');
  }

  /** For what the server works out in the time zone of each session. */
  assumeUtc(): void {
    if (this.isCheck) throw new Untranslatable("it depends on the server's time zone");
    this.differs('takes the time zone to be UTC');
  }

  allowChanging(name: string): void {
    if (this.purpose === 'default' || this.allowsQueries) return;
    throw new Untranslatable(`it uses ${name}, whose value changes from call to call`);
  }

  /** To be called once the translation has succeeded. */
  warn(subject: string, line: number): void {
    if (this.#differences.size === 0) return;
    const how = [...this.#differences].join(', and ');
    const message = `${subject} was kept, but in SQLite it ${how}`;
    const messages = warned.get(this.session) ?? new Set();
    if (!messages.has(message)) this.session.warn('OBJECT_CHANGED', line, message);
    warned.set(this.session, messages.add(message));
  }
}
