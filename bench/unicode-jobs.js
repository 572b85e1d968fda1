// Sorting and LIKE through ICU, on the names.
const impexp = require('..');
const { after, once } = require('./transfer-jobs');

/** @typedef {import('./transfer-jobs').Contender} Contender */

/** @type {(contender: Contender) => Contender} */
const withUnicode = (contender) =>
  after(async (x) => {
    await impexp.load(x.c.db, { unicode: true });
    await x.c.exec("SELECT icu_load_collation('de', 'german')");
  }, contender);

const like = once(async (x) => ({
  answer: String(await x.c.column("SELECT count(*) FROM names WHERE address LIKE '%market st%'")),
}));

const unicodeJobs = {
  // Both end with the sorted names in an array.
  'Sort by locale': {
    contenders: {
      ours: withUnicode(
        once(async (x) => {
          await x.c.column('SELECT name FROM names ORDER BY name COLLATE german');
        }),
      ),
      JavaScript: once(async (x) => {
        const names = /** @type {string[]} */ (await x.c.column('SELECT name FROM names'));
        names.sort(new Intl.Collator('de').compare);
      }),
    },
  },
  // The floor is SQLite's built-in LIKE.
  'LIKE on ASCII': { contenders: { ours: withUnicode(like), floor: like } },
};

module.exports = { unicodeJobs };
