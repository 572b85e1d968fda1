// Excel workbooks, out and in. The peers move rows through better-sqlite3, the faster driver.
const path = require('node:path');
const Database = require('better-sqlite3');
const impexp = require('..');
const { workbookPeer } = require('./peers');

/**
 * @typedef {import('./transfer-jobs').Context} Context
 * @typedef {import('./transfer-jobs').Contender} Contender
 */

/** @type {(x: Context) => string} */
const fileOf = (x) => path.join(x.files, 'book.xlsx');

/** @type {(x: Context) => Generator<unknown[]>} The header, and then the rows with BLOBs in hex. */
function* rowsOf(x) {
  const [{ name, columns }] = x.tables;
  yield columns;
  for (const row of new Database(x.database).prepare(`SELECT * FROM ${name}`).raw().iterate())
    yield row.map((value) => (Buffer.isBuffer(value) ? value.toString('hex') : value));
}

/** @type {(x: Context, rows: Iterable<unknown[]> | AsyncIterable<unknown[]>) => Promise<void>} */
async function store(x, rows) {
  const [{ name, sql, columns }] = x.tables;
  const db = new Database(x.database).exec(`BEGIN; ${sql}`);
  const insert = db.prepare(`INSERT INTO ${name} VALUES (${columns.map(() => '?')})`);
  let isHeader = true;
  for await (const row of rows) {
    if (!isHeader) insert.run(columns.map((_, i) => row[i] ?? null));
    isHeader = false;
  }
  db.exec('COMMIT').close();
}

/** @type {(name: string, work: (x: Context, library: object) => unknown) => Contender} */
const peer = (name, work) => async (x) => {
  const library = require(workbookPeer(name));
  return () => work(x, library);
};

/** @type {(work: (x: Context, table: Context['tables'][number]) => unknown) => Contender} */
const ours = (work) => async (x) => {
  await impexp.load(x.c.db);
  return () => work(x, x.tables[0]);
};

/** @type {Record<string, import('./transfer-jobs').Job>} */
const workbookJobs = {
  'XLSX export': {
    format: 'Xlsx',
    onlyWorkload: 'orders',
    isSmallOnly: true, // No sheet holds ten million rows.
    contenders: {
      ours: ours((x, { name }) => impexp.exportXlsx(x.c.db, fileOf(x), { table: name })),
      exceljs: peer('exceljs', async (x, excel) => {
        const book = new excel.stream.xlsx.WorkbookWriter({ filename: fileOf(x) });
        const sheet = book.addWorksheet('rows');
        for (const row of rowsOf(x)) sheet.addRow(row).commit();
        await book.commit();
      }),
      SheetJS: peer('SheetJS', (x, { utils, writeFile }) => {
        const book = utils.book_new();
        utils.book_append_sheet(book, utils.aoa_to_sheet([...rowsOf(x)], { dense: true }));
        writeFile(book, fileOf(x), { compression: true });
      }),
    },
  },
  'XLSX import': {
    format: 'Xlsx',
    imports: true,
    exact: true,
    onlyWorkload: 'orders',
    isSmallOnly: true, // No sheet holds ten million rows.
    contenders: {
      ours: ours(async (x, { name, sql }) => {
        await x.c.exec(sql);
        await impexp.importXlsx(x.c.db, fileOf(x), { table: name });
      }),
      exceljs: peer('exceljs', (x, excel) => {
        /** @returns {AsyncGenerator<unknown[]>} */
        async function* read() {
          for await (const sheet of new excel.stream.xlsx.WorkbookReader(fileOf(x)))
            for await (const row of sheet) yield row.values.slice(1);
        }
        return store(x, read());
      }),
      SheetJS: peer('SheetJS', (x, { readFile, utils }) => {
        const [sheet] = Object.values(readFile(fileOf(x), { dense: true }).Sheets);
        return store(x, utils.sheet_to_json(sheet, { header: 1 }));
      }),
      'read-excel-file': peer('read-excel-file', async (x, { readSheet }) =>
        store(x, await readSheet(fileOf(x))),
      ),
    },
  },
};

module.exports = { workbookJobs };
