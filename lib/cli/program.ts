// The commands and their help.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { exportsOneTable, extensionsFor, FORMATS, formatsWith } from '../formats';
import type { Direction } from '../formats/format';
import { exportRequest, importRequest, plotRequest, verifyRequest, type Given } from './arguments';
import { titlesOf, type Flag } from './flag';
import { exportFlags, generalFlags, importFlags, plotFlags, verifyFlags } from './flags';
import { failureOf } from './messages';
import type { Request } from './request';
import { supervise } from './supervisor';
import { EXIT_MISUSE, Terminal } from './terminal';

const { version } = JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as {
  version: string;
};

const examples = (...lines: string[]): string =>
  `\nExamples:${lines.map((line) => `\n  sqlite-impexp ${line}`).join('')}`;

function fileNames(direction: Direction): string {
  const extensions = extensionsFor(direction).map((extension) => `.${extension}`);
  return `${extensions.join(' ')}, each with .gz or .zst`;
}

const tableFormats = formatsWith('exporter').filter(exportsOneTable);

export const program = new Command('sqlite-impexp')
  .description(
    `Moves data between a SQLite database and ${titlesOf(FORMATS, 'or')} files. ` +
      'Also reads the dumps of MySQL and PostgreSQL, and checks backups.',
  )
  .version(version, '-V, --version', 'show the version')
  .helpOption('-h, --help', 'show this help')
  .helpCommand('help [command]', "show a command's flags")
  .enablePositionalOptions()
  .exitOverride(({ exitCode }) => process.exit(exitCode && EXIT_MISUSE))
  .addHelpText(
    'after',
    examples(
      'export app.db backup.sql.gz',
      'verify app.db backup.sql.gz',
      'import new.db backup.sql.gz',
      'import app.db prices.csv',
      'export app.db orders.json --table orders',
      'export --help',
    ),
  );

for (const flag of generalFlags) program.addOption(flag);

// A flag such as --no-header has a value even when it is not given.
const givenTo = (taker: Command): Given =>
  Object.fromEntries(
    Object.entries(taker.opts()).filter(([key]) => taker.getOptionValueSource(key) !== 'default'),
  );

function command<Files = string>(
  name: Request['command'],
  flags: Flag[],
  toRequest: (database: string, file: Files, given: Given) => Request,
): Command {
  const added = program.command(name).showHelpAfterError(`(see sqlite-impexp ${name} --help)`);
  for (const flag of flags) added.addOption(flag);
  return added.action((database: string, file: Files) => {
    const { quiet, progress, ...rest } = { ...givenTo(program), ...givenTo(added) };
    const terminal = new Terminal(flags, { quiet: quiet === true, progress: progress !== false });
    try {
      supervise(toRequest(database, file, rest), terminal);
    } catch (error) {
      process.exitCode = terminal.fail(failureOf(error));
    }
  });
}

command('export', exportFlags, exportRequest)
  .summary('write a database, tables or a query to a file')
  .description(
    'Writes a database, some of its tables or a query to a file. Several tables as ' +
      `${titlesOf(tableFormats, 'or')} go into a folder or a zip, one file each.`,
  )
  .argument('<database>', 'opened read-only')
  .argument('<file>', `${fileNames('exporter')}; a .db snapshot; a folder; a .zip; or -`)
  .addHelpText(
    'after',
    examples(
      'export app.db backup.sql.gz',
      'export app.db snapshot.db',
      'export app.db move.sql --dialect postgres',
      'export app.db big.csv --table orders --where "total > 100"',
      'export app.db tables/ --format csv',
      'export app.db - --format jsonl --query "SELECT id, name FROM users"',
    ),
  );

command('import', importFlags, importRequest)
  .summary('load files into a database')
  .description(
    'Loads files, folders and zips into a database, all or nothing. A script may also be a dump ' +
      'of MySQL or PostgreSQL. To upsert, give --on-conflict update.',
  )
  .argument('<database>', 'created if need be; :memory: keeps nothing')
  .argument('<file...>', `${fileNames('importer')}; a .db snapshot; a folder; a .zip; or -`)
  .addHelpText(
    'after',
    examples(
      'import new.db backup.sql.gz',
      'import app.db prices.csv',
      'import app.db 2024.csv --table people --types zip=TEXT --primary-key id',
      'import app.db report.xlsx --sheet March --table sales',
      'import app.db feed.xml --item product --on-conflict update',
      'import app.db tables.zip --if-exists truncate',
      'import :memory: prices.csv --dry-run',
      'import app.db - --format jsonl --table events < events.log',
    ),
  );

command('verify', verifyFlags, verifyRequest)
  .summary('check that a backup equals a database')
  .description(
    'Restores a dump or a snapshot into a temporary database, and compares the schema and every ' +
      'value. Names the tables that differ, and exits with 1 if any do.',
  )
  .argument('<database>', 'opened read-only')
  .argument('<file>', 'a SQL dump or a snapshot, also compressed')
  .addHelpText('after', examples('verify app.db backup.sql.gz', 'verify app.db copy.db'));

command('plot', plotFlags, plotRequest)
  .summary('draw BLOBs of samples as an SVG chart')
  .description('Draws the BLOBs that a query returns as the lines of a chart.')
  .argument('<database>', 'opened read-only')
  .argument('<file>', '.svg, or -')
  .addHelpText(
    'after',
    examples(
      'plot lab.db waves.svg --query "SELECT name, data FROM waves" --type short_le',
      'plot lab.db ecg.svg -q "SELECT data FROM ecg" --type short_le --x-scale 0.002',
    ),
  );
