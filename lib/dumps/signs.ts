// What shows the database that a statement was written for. The patterns match its outline: its
// tokens in upper case with a space between them, where '' is any string, `` and "" are quoted
// names, '\ is a string that a backslash has cut short, and … stands for tokens that are left out.
import type { DialectName } from './model';

export type ScriptDialect = DialectName | 'sqlite';
type Signs = Readonly<Record<DialectName, readonly RegExp[]>>;

/** No server takes these. */
export const OF_SQLITE: readonly RegExp[] = [
  /^(PRAGMA|ATTACH|CREATE VIRTUAL|INSERT OR|BEGIN (IMMEDIATE|EXCLUSIVE|DEFERRED)) /,
  /^(CREATE TABLE|INSERT INTO|DELETE FROM|ANALYZE) SQLITE_(SEQUENCE|STAT\d|MASTER|SCHEMA)\b/,
  /^CREATE .* (KEY AUTOINCREMENT|\) WITHOUT ROWID|\) STRICT$|COLLATE NOCASE)/,
];

/** MySQL's client needs a DELIMITER before such a trigger, and PostgreSQL's have no body. */
export const SQLITE_TRIGGER = /^CREATE (TEMP |TEMPORARY )?TRIGGER .* BEGIN /;

/** After these, the script cannot be split as SQLite would split it. */
export const OTHER_SPLITTING = /^(DELIMITER|COPY|\\) |\$\$|'\\/;

/** SQLite cannot run these, and only one of the servers can. */
export const CERTAIN: Signs = {
  mysql: [
    /^(USE \S+$|(UN)?LOCK TABLES\b|DELIMITER |INSERT (IGNORE|DELAYED) )/,
    /^SET (@|NAMES [A-Z]|CHARACTER SET|(SESSION |GLOBAL )?(SQL_\w+|\w+_CHECKS|TIME_ZONE|AUTOCOMMIT|\w*STORAGE_ENGINE) =)/,
    /^CREATE (DATABASE IF |(OR REPLACE )?(ALGORITHM|DEFINER) =)/,
    /^CREATE (OR REPLACE |TEMPORARY )?TABLE (?!.* SELECT ).* \) (ENGINE|TYPE =|(DEFAULT )?(CHARSET|CHARACTER SET)|AUTO_INCREMENT|UNSIGNED)\b/,
    /^CREATE (OR REPLACE |TEMPORARY )?TABLE (?!.* SELECT ).*(?<![(,]) (NULL|KEY|UNIQUE) AUTO_INCREMENT\b/,
    /^CREATE .* ON UPDATE CURRENT_TIMESTAMP\b/,
    /^CREATE TABLE .*[(,] \S+ (ENUM|SET) \( ''/,
    /^CREATE TABLE .*, (UNIQUE |FULLTEXT |SPATIAL )?(KEY|INDEX) (?!(CHECK|DEFAULT|AS|IN) )\S+ \( (``|[A-Z_]\w*) [,)]/,
    /^ALTER TABLE \S+ (MODIFY|CHANGE|ADD (UNIQUE )?KEY \S+ \( ``) /,
    /^(INSERT|REPLACE) .* (ON DUPLICATE KEY|_BINARY '')/,
    /^(INSERT|REPLACE) INTO [^']* VALUES (?!.* SELECT ).*(?<! E) '\\/,
  ],
  postgres: [
    /^\\ (C|CONNECT|RESTRICT|SET|ECHO|ENCODING|COPY|I|IR|TIMING)\b/,
    /^(COPY .* FROM|COMMENT ON|ALTER TABLE ONLY(?! (ADD|DROP|RENAME) )|CREATE (EXTENSION|TYPE|DOMAIN|UNLOGGED|MATERIALIZED)) /,
    /^SET (SESSION |LOCAL )?(\w+_TIMEOUT|CLIENT_\w+|STANDARD_CONFORMING_STRINGS|SEARCH_PATH|DEFAULT_TRANSACTION_\w+|TIME ZONE|DATESTYLE) /,
    /^SELECT PG_CATALOG \. /,
    /^ALTER (?!.* RENAME ).* OWNER TO /,
    /^(CREATE|DO) (.* )?\$\$/,
    /^CREATE TABLE .* ((ALWAYS|DEFAULT) AS IDENTITY|DEFAULT NEXTVAL \(|\) WITH \( OIDS|\) INHERITS \()/,
    /^(CREATE|INSERT|UPDATE|SELECT|ALTER) .* :: /,
  ],
};

/** SQLite takes these for a type's name, and then numbers no rows. */
export const COUNTERS: Signs = {
  mysql: [/^CREATE TABLE .*[(,] \S+ \w*INT\w* (UNSIGNED )?AUTO_INCREMENT\b/],
  postgres: [/^CREATE TABLE (?!.* SELECT ).*[(,] (?!CONSTRAINT )\S+ (BIG|SMALL)?SERIAL[248]? /],
};

/** How SQLite's dump programs start. PostgreSQL takes it too, but its users write BEGIN alone. */
export const SQLITE_DUMP_START = 'BEGIN TRANSACTION';

/** SQLite cannot run these, and either server may. */
export const OF_A_SERVER: readonly RegExp[] = [
  /^(SET|START TRANSACTION|TRUNCATE|GRANT|REVOKE)\b/,
  /^(CREATE|DROP|ALTER) (OR REPLACE|DATABASE|SCHEMA|SEQUENCE|FUNCTION|PROCEDURE|TYPE|ROLE|USER)\b/,
  /^DROP TABLE .* CASCADE$/,
  /^ALTER TABLE (\S+ \. )?\S+ ADD (CONSTRAINT \S+ )?(PRIMARY KEY|FOREIGN KEY|UNIQUE) /,
  /^CREATE TABLE .* DEFAULT (NOW|GEN_RANDOM_UUID|CURRENT_TIMESTAMP) \(/,
];

/** SQLite runs this only where a database of that name is attached. */
export const PUBLIC_SCHEMA = /^(CREATE TABLE|INSERT INTO)( IF NOT EXISTS)? PUBLIC \. /;

/** These say which server it is, once it is known to be one. */
export const HINTS: Signs = {
  mysql: [/``/, /^CREATE TABLE .*[(,] \S+ (DATETIME|(TINY|MEDIUM|LONG)(INT|TEXT|BLOB)|INT \()/],
  postgres: [
    / PUBLIC \. | CASCADE$| SEQUENCE /,
    /^CREATE TABLE .* (BYTEA|JSONB|TIMESTAMPTZ|TIME ZONE|\[\])/,
  ],
};

/** The comments that the dump programs start with. */
export const TITLES: Signs = {
  mysql: [/^-- (MySQL dump|MariaDB dump|phpMyAdmin SQL|Adminer \S+ (MySQL|MariaDB))/],
  postgres: [/^-- (PostgreSQL database|Adminer \S+ PostgreSQL)/],
};

export const matches = (signs: readonly RegExp[], text: string): boolean =>
  signs.some((sign) => sign.test(text));

export const serverBy = (signs: Signs, text: string): DialectName | undefined =>
  (['mysql', 'postgres'] as const).find((name) => matches(signs[name], text));
