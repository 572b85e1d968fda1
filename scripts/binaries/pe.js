// Describes a 64-bit Windows file. The offsets are those of Microsoft's "PE Format".
const { part, table, textAt } = require('./bytes');

/** @type {Record<number, string>} */
const MACHINES = { 0x8664: 'x64', 0xaa64: 'arm64' };
const IMAGE_FILE_DLL = 0x2000;
const SIZE = { HEADER: 24, SECTION: 40, THUNK: 8 };
const EXPORT_DIRECTORY = 0;
/** Each kind's directory, the size of an entry, and where that has the library and its names. */
const IMPORT_TABLES = [
  { index: 1, size: 20, libraryAt: 12, namesAt: 0, isWeak: false },
  { index: 13, size: 32, libraryAt: 4, namesAt: 16, isWeak: true }, // Loaded on first use.
];

/** @type {(bytes: Buffer, size: number) => Buffer[]} The entries before the one of zeros. */
function untilZeros(bytes, size) {
  const entries = [];
  for (let at = 0; part(bytes, at, size).some(Boolean); at += size)
    entries.push(part(bytes, at, size));
  return entries;
}

/** @type {(bytes: Buffer) => import('./bytes').Description} */
function describePe(bytes) {
  const header = bytes.subarray(bytes.readUInt32LE(60));
  const optional = part(header, SIZE.HEADER, header.readUInt16LE(20));
  const sections = table(
    header,
    SIZE.HEADER + optional.length,
    header.readUInt16LE(6),
    SIZE.SECTION,
  );
  const contents = sections.map((each) => ({
    start: each.readUInt32LE(12),
    data: part(bytes, each.readUInt32LE(20), each.readUInt32LE(16)),
  }));
  /** @type {(holder: Buffer, at: number) => Buffer} What the address there points to. */
  const follow = (holder, at) => {
    const address = holder.readUInt32LE(at);
    const found = contents.find(
      ({ start, data }) => address >= start && address < start + data.length,
    );
    if (!found) throw new RangeError('an address lies outside every section');
    return found.data.subarray(address - found.start);
  };
  /** @type {(index: number) => Buffer | undefined} */
  const directory = (index) => {
    const at = 112 + 8 * index;
    return optional.readUInt32LE(at) ? follow(optional, at) : undefined;
  };
  /** @type {(thunk: Buffer) => string} */
  const importedName = (thunk) =>
    thunk.readBigInt64LE(0) < 0n ? `#${thunk.readUInt16LE(0)}` : textAt(follow(thunk, 0), 2);

  const imports = IMPORT_TABLES.flatMap(({ index, size, libraryAt, namesAt, isWeak }) => {
    const entries = directory(index);
    return (entries ? untilZeros(entries, size) : []).flatMap((entry) => {
      const library = textAt(follow(entry, libraryAt), 0).toLowerCase();
      const thunks = untilZeros(follow(entry, namesAt), SIZE.THUNK);
      return thunks.map((thunk) => ({ name: importedName(thunk), library, isWeak }));
    });
  });
  const exported = directory(EXPORT_DIRECTORY);
  const names = exported ? table(follow(exported, 32), 0, exported.readUInt32LE(24), 4) : [];
  return {
    platform: 'win32',
    arch: MACHINES[header.readUInt16LE(4)],
    isLibrary: (header.readUInt16LE(22) & IMAGE_FILE_DLL) !== 0,
    isStripped: header.readUInt32LE(16) === 0,
    minimum: `${optional.readUInt16LE(48)}.${optional.readUInt16LE(50)}`,
    exports: names.map((name) => textAt(follow(name, 0), 0)),
    imports,
    libraries: [...new Set(imports.map(({ library }) => library))],
  };
}

module.exports = { describePe };
