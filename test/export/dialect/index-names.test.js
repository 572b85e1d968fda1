// Index names that are too long for a server.
const { dumped } = require('./support');

const indexed = (...names) =>
  `CREATE TABLE t (a INT); ${names.map((name) => `CREATE INDEX "${name}" ON t (a);`).join('')}`;

async function indexNames(sql, dialect) {
  const { script } = await dumped(sql, dialect);
  return [...script.matchAll(/^CREATE INDEX .(.*). ON/gm)].map(([, name]) => name).sort();
}

test.each([
  ['postgres', 'i'.repeat(63), /^i{63}$/],
  ['postgres', 'i'.repeat(64), /^i{54}_[0-9a-f]{8}$/],
  ['postgres', `i${'😀'.repeat(16)}`, /^i😀{13}_[0-9a-f]{8}$/u],
  ['mysql', 'é'.repeat(64), /^é{64}$/],
  ['mysql', 'é'.repeat(65), /^é{55}_[0-9a-f]{8}$/],
])('%s gets a name within its limit, cut between characters (%#)', async (dialect, name, short) => {
  expect(await indexNames(indexed(name), dialect)).toEqual([expect.stringMatching(short)]);
});

test('a warning gives both names', async () => {
  const long = 'i'.repeat(64);
  const [short] = await indexNames(indexed(long), 'postgres');
  expect((await dumped(indexed(long), 'postgres')).warnings).toEqual([
    `KEY_CHANGED: the index ${long} is named ${short}, as its name is too long for PostgreSQL`,
  ]);
});

describe.each(['postgres', 'mysql'])('%s', (dialect) => {
  const [first, second] = ['a', 'b'].map((end) => 'i'.repeat(70) + end);

  test('names that start alike stay apart, and do not depend on each other', async () => {
    const [one] = await indexNames(indexed(first), dialect);
    const [other] = await indexNames(indexed(second), dialect);
    expect(one).not.toBe(other);
    expect(await indexNames(indexed(second, first), dialect)).toEqual([one, other].sort());
  });

  test('a short name gives way to a table that has it', async () => {
    const [usual] = await indexNames(indexed(first), dialect);
    const [name] = await indexNames(`CREATE TABLE ${usual} (a); ${indexed(first)}`, dialect);
    expect(name).not.toBe(usual);
    expect(name).toHaveLength(usual.length);
  });
});

test.each(['postgres', 'mysql', 'sqlserver', 'oracle'])(
  'data alone for %s takes no notice of them',
  async (dialect) => {
    const { warnings } = await dumped(indexed('i'.repeat(200)), dialect, { content: 'data' });
    expect(warnings).toEqual([]);
  },
);
