// A script's bytes as the readers take them: unpacked, without a byte order mark, and in UTF-8 if
// the option or the mark names another encoding.
import { decode, nativeEncoding } from '../io/encodings';
import { peek } from '../io/input';
import { markedEncoding } from '../io/stated-encoding';

const UTF8_MARK = Buffer.from('\ufeff');
const TELLING_BYTES = 4;

export interface ScriptBytes {
  chunks: AsyncGenerator<Buffer>;
  isConverted: boolean;
}

/** A script starts in ASCII, so NULs show UTF-16 without a mark. */
function wideEncoding(head: Buffer): string | undefined {
  const marked = markedEncoding(head);
  if (marked) return marked === 'utf-8' ? undefined : marked;
  if (head[1] === 0 && head[3] === 0) return 'utf-16le';
  return head[0] === 0 && head[2] === 0 ? 'utf-16be' : undefined;
}

async function* converted(chunks: AsyncIterable<Buffer>, label: string): AsyncGenerator<Buffer> {
  for await (const text of decode(chunks, label)) yield Buffer.from(text);
}

/** The first chunk holds all of the mark. */
async function* withoutMark(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let skipped = UTF8_MARK.length;
  for await (const chunk of chunks) {
    yield chunk.subarray(skipped);
    skipped = 0;
  }
}

/** `label` is the option `encoding`. UTF-8 passes unchecked, since BLOBs may lie in it. */
export async function scriptBytes(
  raw: AsyncGenerator<Buffer>,
  label?: string,
): Promise<ScriptBytes> {
  const [head, chunks] = await peek(raw, TELLING_BYTES);
  const encoding = label ?? wideEncoding(head);
  if (encoding !== undefined && nativeEncoding(encoding) !== 'utf-8')
    return { chunks: converted(chunks, encoding), isConverted: true };
  const hasMark = markedEncoding(head) === 'utf-8';
  return { chunks: hasMark ? withoutMark(chunks) : chunks, isConverted: false };
}
