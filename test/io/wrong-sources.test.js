// The usual slips in a first call get a message that says what to do.
const { failure, impexp, open } = require('../support');

test.each([
  ['parsed rows', [{ a: 1 }], /an array; importRows takes an array of objects$/],
  ['a promise', Promise.resolve(Buffer.from('[]')), /Promise; await it first$/],
])('%s as the source', async (_, source, message) => {
  const { db } = await open();
  await expect(impexp.importJson(db, source, { table: 't' })).rejects.toMatchObject(
    failure('INVALID_ARGUMENT', message),
  );
});

test.each(['importCsv', 'importJson', 'importXml', 'importXlsx', 'importRows'])(
  '%s without options asks for the table',
  async (call) => {
    const { db } = await open();
    const source = call === 'importRows' ? [] : Buffer.from('a');
    await expect(impexp[call](db, source)).rejects.toMatchObject(
      failure('INVALID_ARGUMENT', /^the option table /),
    );
  },
);
