// The records that surround a zip's data, as PKWARE's APPNOTE lays them out.

export interface EntryFacts {
  name: Buffer;
  mode: number;
  /** Without one, the entry gets the earliest time that a zip can state. */
  modified?: Date;
  /** Whether the sizes may pass 4 GiB, which the local header must say before they are known. */
  mayBeHuge: boolean;
  /** Excel wants ZIP64 announced by the local header's version alone, without its field. */
  isForExcel: boolean;
  /** Whether the three numbers below come after the data, in a descriptor. */
  isStreamed: boolean;
  crc: number;
  size: number;
  packedSize: number;
  /** Of the local header. */
  offset: number;
}

const LOCAL_HEADER = 0x04034b50;
const DESCRIPTOR = 0x08074b50;
const DIRECTORY_ENTRY = 0x02014b50;
const ZIP64_END = 0x06064b50;
const ZIP64_LOCATOR = 0x07064b50;
const END = 0x06054b50;

const ZIP64_FIELD = 0x0001;
const TIMESTAMP_FIELD = 0x5455;
const HAS_MODIFIED_TIME = 1;

const PLAIN_VERSION = 20;
const ZIP64_VERSION = 45;
/** Unix, and version 6.3 of the format. */
const MADE_BY = 0x033f;
const STREAMED_FLAG = 0x0008;
const UTF8_FLAG = 0x0800;
const DEFLATE = 8;

/** In a field of their size, these say that ZIP64 has the value. */
const FULL_16 = 0xffff;
const FULL_32 = 0xffffffff;

const NOT_YET_KNOWN = { crc: 0, packedSize: 0, size: 0 };

const DOS_FIRST_YEAR = 1980;
const DOS_LAST_YEAR = 2107;
const LAST_UNIX_SECOND = 2 ** 31 - 1;

/** Little-endian numbers of `width` bytes each. */
function numbers(width: 1 | 2 | 4 | 8, values: number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length);
  for (const [i, value] of values.entries()) {
    if (width === 8) bytes.writeBigUInt64LE(BigInt(value), i * width);
    else bytes.writeUIntLE(value, i * width, width);
  }
  return bytes;
}

const u8 = (...values: number[]): Buffer => numbers(1, values);
const u16 = (...values: number[]): Buffer => numbers(2, values);
const u32 = (...values: number[]): Buffer => numbers(4, values);
const u64 = (...values: number[]): Buffer => numbers(8, values);
const join = (...parts: Buffer[]): Buffer => Buffer.concat(parts);
const extraField = (id: number, content: Buffer): Buffer => join(u16(id, content.length), content);

const isHuge = ({ size, packedSize }: EntryFacts): boolean => Math.max(size, packedSize) >= FULL_32;
const hasLocalZip64 = (entry: EntryFacts): boolean => entry.mayBeHuge && !entry.isForExcel;
const needsZip64 = (entry: EntryFacts): boolean =>
  isHuge(entry) || hasLocalZip64(entry) || entry.offset >= FULL_32;

/** Local time in bit fields, to two seconds. */
function dosTime(modified?: Date): Buffer {
  const year = modified?.getFullYear() ?? 0;
  const fits = modified && year >= DOS_FIRST_YEAR && year <= DOS_LAST_YEAR;
  const at = fits ? modified : new Date(DOS_FIRST_YEAR, 0, 1);
  const time = (at.getHours() << 11) | (at.getMinutes() << 5) | (at.getSeconds() >> 1);
  const years = at.getFullYear() - DOS_FIRST_YEAR;
  const date = (years << 9) | ((at.getMonth() + 1) << 5) | at.getDate();
  return u16(time, date);
}

/** The time in UTC, which holds in any zone. */
function timestampField(modified?: Date): Buffer {
  const seconds = modified ? Math.floor(modified.getTime() / 1000) : -1;
  if (seconds < 0 || seconds > LAST_UNIX_SECOND) return join();
  return extraField(TIMESTAMP_FIELD, join(u8(HAS_MODIFIED_TIME), u32(seconds)));
}

/** What the local header and the directory both say. */
function description(entry: EntryFacts, isZip64: boolean): Buffer {
  const version = isZip64 ? ZIP64_VERSION : PLAIN_VERSION;
  const flags = UTF8_FLAG | (entry.isStreamed ? STREAMED_FLAG : 0);
  return join(u16(version, flags, DEFLATE), dosTime(entry.modified));
}

export function localHeader(entry: EntryFacts): Buffer {
  const { name } = entry;
  const { crc, packedSize, size } = entry.isStreamed ? NOT_YET_KNOWN : entry;
  const isWide = hasLocalZip64(entry);
  const extra = isWide ? extraField(ZIP64_FIELD, u64(size, packedSize)) : join();
  return join(
    u32(LOCAL_HEADER),
    description(entry, entry.mayBeHuge || needsZip64(entry)),
    u32(crc),
    isWide ? u32(FULL_32, FULL_32) : u32(packedSize, size),
    u16(name.length, extra.length),
    name,
    extra,
  );
}

/**
 * A reader of a stream tells the width from the local header's ZIP64 field, or from the bytes that
 * it has counted. So the entry's offset must have no say in it.
 */
export function descriptor(entry: EntryFacts): Buffer {
  const sizes = hasLocalZip64(entry) || isHuge(entry) ? u64 : u32;
  return join(u32(DESCRIPTOR, entry.crc), sizes(entry.packedSize, entry.size));
}

export function directoryEntry(entry: EntryFacts): Buffer {
  const { name, crc, packedSize, size, offset } = entry;
  const isZip64 = needsZip64(entry);
  const narrow = (value: number): number => (isZip64 ? FULL_32 : value);
  const wide = isZip64 ? extraField(ZIP64_FIELD, u64(size, packedSize, offset)) : join();
  const extra = join(timestampField(entry.modified), wide);
  return join(
    u32(DIRECTORY_ENTRY),
    u16(MADE_BY),
    description(entry, isZip64),
    u32(crc, narrow(packedSize), narrow(size)),
    u16(name.length, extra.length),
    u16(0, 0, 0), // No comment, the first disk, and no internal attributes.
    u16(0, entry.mode), // DOS's attributes, and Unix's.
    u32(narrow(offset)),
    name,
    extra,
  );
}

/** `size` and `offset` are the directory's. */
export function directoryEnd(count: number, size: number, offset: number): Buffer {
  const shortCount = Math.min(count, FULL_16);
  const end = join(
    u32(END),
    u16(0, 0, shortCount, shortCount),
    u32(Math.min(size, FULL_32), Math.min(offset, FULL_32)),
    u16(0),
  );
  if (count < FULL_16 && Math.max(size, offset) < FULL_32) return end;
  const wide = join(u16(MADE_BY, ZIP64_VERSION), u32(0, 0), u64(count, count, size, offset));
  const locator = join(u32(ZIP64_LOCATOR, 0), u64(offset + size), u32(1));
  return join(u32(ZIP64_END), u64(wide.length), wide, locator, end);
}
