// From a document's bytes to its elements. saxes reads no DTD, so it fetches and expands nothing.
import { SaxesParser } from 'saxes';
import { ImpexpError } from '../errors';
import { decode, encoding } from '../io/encodings';
import { peek } from '../io/input';
import type { XmlRows } from './rows';

/** The original appends documents to each other, and writes nothing for an empty table. */
const TOLERATED = /only one root|must contain a root/;

function declaredEncoding(head: Buffer): string {
  if (head[0] === 0xff || head[1] === 0) return 'utf-16le';
  if (head[0] === 0xfe || head[0] === 0) return 'utf-16be';
  const label = /^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(head.toString('latin1'))?.[1];
  // Many programs declare UTF-16 and then save UTF-8.
  if (label === undefined || /^utf-?16/i.test(label)) return 'utf-8';
  if (!encoding.test(label))
    throw new ImpexpError('ENCODING', `unknown encoding ${label}; set the option encoding`, {
      line: 1,
    });
  return label;
}

function createParser(rows: XmlRows, onTag: () => void): SaxesParser {
  const parser = new SaxesParser();
  // The original writes bytes as references such as &#x00;, which XML forbids.
  const internals = parser as unknown as { parseEntity(name: string): string };
  const parseEntity = internals.parseEntity.bind(parser);
  internals.parseEntity = (name) =>
    /^#x[\dA-F]{2}$/i.test(name)
      ? String.fromCharCode(parseInt(name.slice(2), 16))
      : parseEntity(name);

  parser.on('opentag', ({ name, attributes }) => rows.open(name, attributes, parser.line));
  parser.on('text', (text) => rows.text(text));
  parser.on('cdata', (text) => rows.text(text));
  parser.on('closetag', () => (rows.close(), onTag()));
  parser.on('error', ({ message }) => {
    if (TOLERATED.test(message)) return;
    const problem = message.replace(/^\d+:\d+: |\.$/g, '');
    const hint = problem === 'undefined entity' ? '; entities from a DTD are never expanded' : '';
    throw new ImpexpError(
      /^unclosed tag|unexpected end/.test(problem) ? 'TRUNCATED' : 'MALFORMED',
      `the XML is not well-formed: ${problem}${hint}`,
      { line: parser.line },
    );
  });
  return parser;
}

/** Yields what `rows` makes of the document. */
export async function* parseXml(
  input: AsyncGenerator<Buffer>,
  rows: XmlRows,
  label: string | undefined,
  limit: number,
): AsyncGenerator<Buffer> {
  let start = { position: 0, line: 1, rows: 0 };
  const checkSize = (): void => {
    if (parser.position - start.position <= limit) return;
    // What is wrong with the row may be why it is so long: the rows lie deeper.
    const { problem } = rows;
    if (problem) throw new ImpexpError(problem.code, problem.message, { line: problem.line });
    throw new ImpexpError(
      'LIMIT',
      `a record is longer than ${limit} characters; the option maxRecordBytes raises the limit`,
      start,
    );
  };
  const parser = createParser(rows, () => {
    checkSize();
    if (!rows.isInsideRow || rows.rows > start.rows)
      start = { position: parser.position, line: parser.line, rows: rows.rows };
  });
  const [head, chunks] = await peek(input, 256);
  for await (const text of decode(chunks, label ?? declaredEncoding(head))) {
    parser.write(text);
    checkSize();
    yield rows.output.take();
  }
  parser.close();
  rows.end();
  yield rows.output.finish();
}
