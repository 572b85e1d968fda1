// COPY … FROM stdin, and the block of rows after it.
import { isAscii } from 'node:buffer';
import { ImpexpError } from '../../../errors';
import type { Cursor } from '../../cursor';
import type { Context, RowReader } from '../context';
import { cutOff, FatalError, malformed, unsupported } from '../failures';
import { BACKSLASH, POINT, RETURN } from '../../bytes';
import type { Charset } from '../text/charset';
import { checkSize } from '../text/limits';
import { CsvFormat, TextFormat, type CopyFormat } from './copy-formats';
import { readCopyOptions, type CopyOptions } from './copy-options';
import { Destination } from './destination';

function isEndMark(bytes: Buffer, start: number, end: number): boolean {
  if (bytes[start] !== BACKSLASH || bytes[start + 1] !== POINT) return false;
  return end === start + 2 || (end === start + 3 && bytes[start + 2] === RETURN);
}

class CopyBlock implements RowReader {
  /** Without one, the COPY was rejected, and its rows are passed over. */
  destination: Destination | undefined;
  /** pg_dump copies an extension's tables without defining them, and mostly they are empty. */
  failureOfRows: unknown;
  readonly #context: Context;
  readonly #format: CopyFormat;
  readonly #charset: Charset;
  readonly #line: number;
  #hasHeader: boolean;
  /** The first row tells whether a carriage return belongs to the line's end. */
  #endsInReturn: boolean | undefined;

  constructor(context: Context, options: CopyOptions, line: number) {
    const { session, settings } = context;
    this.#context = context;
    this.#format = new (options.isCsv ? CsvFormat : TextFormat)(session.output.rows, options);
    this.#charset = options.encoding
      ? settings.charsetOf(options.encoding, line)
      : settings.charset;
    this.#hasHeader = options.hasHeader;
    this.#line = line;
  }

  read(): void {
    const { source } = this.#context;
    const { bytes } = source;
    const isValid = this.#charset.isUtf8 && source.isUtf8;
    for (;;) {
      const { at: start, line } = source;
      let end = source.endOfLine(start);
      if (isEndMark(bytes, start, end)) return source.passLine(end);
      end = this.#format.endOfRow(source, end, this.#charset.leads);
      if (end === bytes.length)
        throw cutOff('the rows of this COPY do not end with \\.', this.#line);
      checkSize(end - start, true, line);
      source.passLine(end);
      source.keep();
      const hasReturn = end > start && bytes[end - 1] === RETURN;
      this.#endsInReturn ??= hasReturn;
      if (hasReturn && this.#endsInReturn) end--;
      try {
        if (this.#hasHeader) this.#hasHeader = false;
        else if (this.failureOfRows) this.#fail();
        else if (isValid) this.#addRow(bytes, start, end, line);
        else this.#addForeignRow(bytes.subarray(start, end), line);
      } catch (error) {
        this.#context.reject(error);
      }
    }
  }

  #fail(): void {
    const failure = this.failureOfRows;
    this.failureOfRows = undefined;
    throw failure;
  }

  #addForeignRow(row: Buffer, line: number): void {
    if (!this.destination) return;
    const valid = isAscii(row) ? row : Buffer.from(this.#charset.decode(row, line));
    this.#addRow(valid, 0, valid.length, line);
  }

  #addRow(bytes: Buffer, start: number, end: number, line: number): void {
    const { destination } = this;
    if (!destination) return;
    const { fields } = destination;
    const format = this.#format;
    destination.beginRow(line);
    // Each value ends one before the next, and a row of no columns is empty.
    let at = fields.length === 0 && start === end ? end + 1 : start;
    let count = 0;
    for (; at <= end; count++) {
      const field = fields[count];
      at = 1 + (field ? format.write(field, bytes, at, end, line) : format.skip(bytes, at, end));
    }
    if (count !== fields.length) throw destination.wrongCount(count, line);
    destination.endRow();
  }
}

/** The rows start on the next line. psql would run the rest of this one after them. */
function passRestOfLine({ source }: Context, line: number): void {
  const end = source.endOfLine(source.at);
  if (!/^\s*(--|$)/.test(source.bytes.toString('latin1', source.at, end)))
    throw new FatalError('UNSUPPORTED', 'nothing may follow COPY … FROM stdin on its line', {
      line,
    });
  source.passLine(end);
}

function destinationOf(
  context: Context,
  path: string[],
  names: string[] | undefined,
  line: number,
): Destination {
  const { catalog } = context.session;
  const table = catalog.table(path, line);
  const columns =
    names?.map((name) => catalog.column(table, name, line)) ??
    table.columns.filter((column) => !column.generated);
  const destination = new Destination(context, table, columns, false, line);
  const generated = destination.fields.find((field) => field.isGenerated)?.column;
  if (generated) throw malformed(`the generated column ${generated.name} takes no value`, line);
  return destination;
}

/** After COPY. Returns the reader of its rows, if it has any. */
export function startCopy(context: Context, cursor: Cursor): RowReader | undefined {
  const { line } = cursor;
  const isQuery = cursor.sees('(');
  if (isQuery && cursor.group().some(({ key }) => /^(INSERT|UPDATE|DELETE|MERGE)$/.test(key)))
    throw unsupported('COPY of a statement that changes rows is not supported', line);
  const path = isQuery ? [] : cursor.path();
  const names = cursor.sees('(') ? cursor.names() : undefined;
  if (cursor.accept('TO')) {
    context.session.warn('NOT_RUN', line, `COPY ${path.join('.') || '(…)'} TO was not run`);
    return undefined;
  }
  if (isQuery) throw cursor.unexpected('TO');
  cursor.expect('FROM');
  if (!cursor.accept('STDIN')) {
    const message = `COPY ${path.join('.')} reads a file or a program, which a script is never allowed; import that data by itself`;
    throw unsupported(message, line);
  }
  passRestOfLine(context, line);
  let block: CopyBlock | undefined;
  try {
    block = new CopyBlock(context, readCopyOptions(cursor), line);
    block.destination = destinationOf(context, path, names, line);
    context.transaction.noteChange();
  } catch (error) {
    const lacksTable = error instanceof ImpexpError && error.code === 'NO_SUCH_TABLE';
    if (block && lacksTable) block.failureOfRows = error;
    else context.reject(error);
    cursor.rest();
  }
  return block ?? new CopyBlock(context, readCopyOptions(cursor), line);
}
