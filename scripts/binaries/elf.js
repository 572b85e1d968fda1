// Describes a 64-bit ELF file. The offsets are those of the structures in elf(5).
const { byVersion, part, table, textAt, uint64At } = require('./bytes');

/** @type {Record<number, string>} */
const MACHINES = { 62: 'x64', 183: 'arm64' };
const ET_DYN = 3;
const SHT = { SYMTAB: 2, DYNAMIC: 6, DYNSYM: 11, VERNEED: 0x6ffffffe, VERSYM: 0x6fffffff };
const SIZE = { SECTION: 64, SYMBOL: 24, DYNAMIC: 16 };
const DT_NEEDED = 1;
const STB = { LOCAL: 0, WEAK: 2 };

/** @typedef {{ data: Buffer, strings: Buffer, count: number }} Section */

/** @type {(bytes: Buffer, type: number) => Section | undefined} */
function findSection(bytes, type) {
  const headers = table(bytes, uint64At(bytes, 40), bytes.readUInt16LE(60), SIZE.SECTION);
  /** @type {(header: Buffer) => Buffer} */
  const dataOf = (header) => part(bytes, uint64At(header, 24), uint64At(header, 32));
  const header = headers.find((each) => each.readUInt32LE(4) === type);
  if (!header) return undefined;
  const strings = dataOf(headers[header.readUInt32LE(40)]);
  return { data: dataOf(header), strings, count: header.readUInt32LE(44) };
}

/** @type {(section?: Section) => Map<number, { library: string, version: string }>} By index. */
function neededVersions(section) {
  const versions = new Map();
  if (!section) return versions;
  const { data, strings, count } = section;
  for (let i = 0, need = 0; i < count; i++, need += data.readUInt32LE(need + 12)) {
    const library = textAt(strings, data.readUInt32LE(need + 4));
    let at = need + data.readUInt32LE(need + 8);
    for (let left = data.readUInt16LE(need + 2); left > 0; left--) {
      const version = textAt(strings, data.readUInt32LE(at + 8));
      versions.set(data.readUInt16LE(at + 6), { library, version });
      at += data.readUInt32LE(at + 12);
    }
  }
  return versions;
}

/** @type {(bytes: Buffer) => import('./bytes').Description} */
function describeElf(bytes) {
  const dynamic = findSection(bytes, SHT.DYNAMIC);
  const symbolTable = findSection(bytes, SHT.DYNSYM);
  if (!dynamic || !symbolTable) throw new Error('it has no dynamic symbols');
  const versions = neededVersions(findSection(bytes, SHT.VERNEED));
  const versionIndexes = findSection(bytes, SHT.VERSYM)?.data;
  const symbols = table(symbolTable.data, 0, symbolTable.data.length / SIZE.SYMBOL, SIZE.SYMBOL)
    .map((symbol, i) => ({
      name: textAt(symbolTable.strings, symbol.readUInt32LE(0)),
      binding: symbol[4] >> 4,
      isDefined: symbol.readUInt16LE(6) !== 0,
      library: versions.get(versionIndexes?.readUInt16LE(2 * i) ?? 0)?.library,
    }))
    .filter(({ binding }) => binding !== STB.LOCAL);
  return {
    platform: 'linux',
    arch: MACHINES[bytes.readUInt16LE(18)],
    isLibrary: bytes.readUInt16LE(16) === ET_DYN,
    isStripped: !findSection(bytes, SHT.SYMTAB),
    minimum: Array.from(versions.values(), ({ version }) => version.replace('GLIBC_', ''))
      .sort(byVersion)
      .at(-1),
    exports: symbols.filter(({ isDefined }) => isDefined).map(({ name }) => name),
    imports: symbols
      .filter(({ isDefined }) => !isDefined)
      .map(({ name, library, binding }) => ({ name, library, isWeak: binding === STB.WEAK })),
    libraries: table(dynamic.data, 0, dynamic.data.length / SIZE.DYNAMIC, SIZE.DYNAMIC)
      .filter((entry) => uint64At(entry, 0) === DT_NEEDED)
      .map((entry) => textAt(dynamic.strings, uint64At(entry, 8))),
  };
}

module.exports = { describeElf };
