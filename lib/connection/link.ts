// Loads the extension into a connection and remembers which binary serves it.
import { randomInt } from 'node:crypto';
import { copyBinary, primaryBinary } from '../binary';
import { boolean } from '../options/checks';
import { parseOptions, toSettings } from '../options/parse';
import type { Specs } from '../options/spec';
import { ImpexpError } from '../errors';
import type { Binary } from '../native';
import type { Connection } from '../types';
import { driverError, driverFor, type Driver } from './drivers';
import { Turns } from './turns';

const binaries: Binary[] = [];
const links = new WeakMap<object, Link>();

/** Random, so that other SQL on the connection cannot name a job. */
export const newJobId = (): number => randomInt(1, 2 ** 48);

/**
 * Preparing a SELECT reads the schema, which does not parse before the load if it uses
 * upper(text, locale). A PRAGMA does not, but an authorizer is likelier to forbid it.
 */
const markerFor = (id: number, { unicode }: LoadOptions): string =>
  unicode ? `PRAGMA impexp_load = ${id}` : `SELECT 'impexp_load', ${id}`;

export class Link {
  readonly turns = new Turns();
  #loaded?: Promise<Binary>;
  #hasUnicode = false;

  private constructor(readonly driver: Driver) {}

  static to(db: Connection): Link {
    const driver = driverFor(db);
    const link = links.get(driver.db) ?? new Link(driver);
    links.set(driver.db, link);
    return link;
  }

  /** Loads on first use, leaving file access off unless it is already on. */
  binary(): Promise<Binary> {
    return this.#loaded ?? this.load({});
  }

  load(options: LoadOptions): Promise<Binary> {
    this.#loaded = this.#tryEachBinary(options);
    this.#loaded.catch(() => (this.#loaded = undefined));
    return this.#loaded;
  }

  /** Runs SQL that a script left to us. Its PRAGMA may put SQLite's LIKE in place of Unicode's. */
  async runErrands(sql: string): Promise<void> {
    await this.driver.exec(sql);
    if (this.#hasUnicode && sql.includes('case_sensitive_like=0'))
      await this.load({ unicode: true });
  }

  // A binary serves the first SQLite library that loads it, and refuses any other.
  async #tryEachBinary(options: LoadOptions): Promise<Binary> {
    for (let index = 0; ; index++) {
      const binary = (binaries[index] ??= index === 0 ? primaryBinary() : copyBinary());
      const id = newJobId();
      const request = new binary.addon.Job(id, toSettings(options, loadSpecs));
      try {
        await this.driver.loadExtension(binary.path, markerFor(id, options));
        this.#hasUnicode ||= options.unicode === true;
        return binary;
      } catch (cause) {
        const { failure } = request.outcome();
        if (!failure) throw driverError(cause, 'LOAD_FAILED');
        if (failure.code !== 'SECOND_LIBRARY')
          throw new ImpexpError(failure.code, failure.message, { cause });
      } finally {
        request.release();
      }
    }
  }
}

export interface LoadOptions {
  /** Whether SQL on this connection may read and write files. Default: true. */
  fileAccess?: boolean;
  /** Makes upper, lower and LIKE know all of Unicode, and adds ICU's collations. It stays on. */
  unicode?: boolean;
}

const loadSpecs = {
  fileAccess: { rule: boolean, default: true },
  unicode: { rule: boolean, default: false },
} satisfies Specs<LoadOptions>;

/**
 * Registers the SQL functions and virtual tables. Calling it again is harmless.
 *
 * @example
 * await load(db);
 * db.get("SELECT export_sql('backup.sql')");
 */
export async function load(db: Connection, options: LoadOptions = {}): Promise<void> {
  const { fileAccess, unicode } = parseOptions(options, loadSpecs);
  await Link.to(db).load({ fileAccess, unicode });
}
