// The parts of an Office file, and the relationships that lead from one to another.
import { posix } from 'node:path';
import { primaryBinary } from '../binary';
import { ImpexpError } from '../errors';
import type { Zip, ZipEntry } from '../files/zip';

/** For a part that is read whole: any but the sheets and the shared strings. */
const MAX_PART_MIB = 64;
/** Excel allows 65,490 styles. */
const MAX_ELEMENTS = 200_000;

export interface XmlElement {
  /** Such as `workbook/sheets/sheet`. No name here has its prefix. */
  path: string;
  attributes: ReadonlyMap<string, string>;
}

export interface Relationship {
  /** The last word of its type, which is the same in strict OOXML. */
  type: string;
  entry?: ZipEntry;
}

const keyOf = (name: string): string => name.replace(/^\/+/, '').toLowerCase();

function withoutEscapes(target: string): string {
  try {
    return decodeURIComponent(target);
  } catch {
    return target;
  }
}

function pairUp(list: readonly string[]): Map<string, string> {
  const pairs = new Map<string, string>();
  for (let i = 0; i < list.length; i += 2) pairs.set(list[i] as string, list[i + 1] as string);
  return pairs;
}

export class Parts {
  readonly #entries: ReadonlyMap<string, ZipEntry>;

  constructor(private readonly zip: Zip) {
    this.#entries = new Map(zip.entries.map((entry) => [keyOf(entry.name), entry]));
  }

  /** `target` is absolute, or relative to the part `base`. */
  find(target: string, base = ''): ZipEntry | undefined {
    const name = posix.resolve('/', posix.dirname(base), target.replaceAll('\\', '/'));
    return this.#entries.get(keyOf(name)) ?? this.#entries.get(keyOf(withoutEscapes(name)));
  }

  /** The elements with one of these names. A part that is missing or empty has none. */
  async elements(entry: ZipEntry | undefined, names: readonly string[]): Promise<XmlElement[]> {
    if (!entry?.header.uncompressedSize) return [];
    const tooLarge = (limit: string): Error =>
      new ImpexpError('LIMIT', `the workbook's part ${entry.name} has more than ${limit}`);
    if (entry.header.uncompressedSize > MAX_PART_MIB * 2 ** 20)
      throw tooLarge(`${MAX_PART_MIB} MiB`);
    this.zip.reserve([entry]);
    const bytes = await this.zip.read(entry);
    const found: XmlElement[] = [];
    const failure = primaryBinary().addon.visitXml(bytes, names.join(' '), (path, attributes) => {
      if (found.length === MAX_ELEMENTS) throw tooLarge(`${MAX_ELEMENTS} entries`);
      // Of an element that comes in several versions, the fallback is the standard one.
      const plainPath = path.replaceAll('/AlternateContent/Fallback', '');
      found.push({ path: plainPath, attributes: pairUp(attributes) });
    });
    if (!failure) return found;
    const place = failure.line ? ` in line ${failure.line}` : '';
    throw new ImpexpError(
      failure.code,
      `the workbook's part ${entry.name} is damaged${place}: ${failure.message}`,
    );
  }

  /** By id. Those of the whole file have the `base` ''. */
  async relationships(base: string): Promise<Map<string, Relationship>> {
    const list = this.find(`_rels/${posix.basename(base)}.rels`, base);
    const found = new Map<string, Relationship>();
    for (const { attributes } of await this.elements(list, ['Relationship'])) {
      if (attributes.get('TargetMode') === 'External') continue;
      const target = attributes.get('Target') ?? '';
      found.set(attributes.get('Id') ?? '', {
        type: posix.basename(attributes.get('Type') ?? ''),
        // Some writers leave the slash off an absolute target.
        entry: this.find(target, base) ?? this.find(target),
      });
    }
    return found;
  }
}
