// Describes a 64-bit Mach-O file. The offsets are those of Apple's loader.h and nlist.h.
const { part, table, textAt } = require('./bytes');
const { verifySignature } = require('./signature');

/** @type {Record<number, string>} */
const CPUS = { 0x1000007: 'x64', 0x100000c: 'arm64' };
const DYLIB_OR_BUNDLE = [6, 8];
const LC = { SYMTAB: 2, CODE_SIGNATURE: 0x1d, BUILD_VERSION: 0x32 };
/** Plain, weak, re-exported and upward. */
const LC_LOAD_DYLIB = [0xc, 0x80000018, 0x8000001f, 0x80000023];
const SIZE = { HEADER: 32, SYMBOL: 16 };
const N = { EXT: 1, TYPE: 0xe, STAB: 0xe0, WEAK_REF: 0x40 };
const PLATFORM_MACOS = 1;
/** zig's linker lists these two of its own in every library. */
const LINKERS_OWN = ['_mh_dylib_header', '__dso_handle'];

/** @type {(bytes: Buffer) => Buffer[]} */
function loadCommands(bytes) {
  const commands = [];
  for (let left = bytes.readUInt32LE(16), at = SIZE.HEADER; left > 0; left--) {
    const size = bytes.readUInt32LE(at + 4);
    commands.push(part(bytes, at, size));
    at += size;
  }
  return commands;
}

/** @type {(bytes: Buffer) => import('./bytes').Description} */
function describeMachO(bytes) {
  const commands = loadCommands(bytes);
  /** @type {(...kinds: number[]) => Buffer[]} */
  const find = (...kinds) => commands.filter((each) => kinds.includes(each.readUInt32LE(0)));
  const libraries = find(...LC_LOAD_DYLIB).map((each) => textAt(each, each.readUInt32LE(8)));
  const [build] = find(LC.BUILD_VERSION);
  const [signature] = find(LC.CODE_SIGNATURE);
  const [symtab] = find(LC.SYMTAB);
  const strings = part(bytes, symtab.readUInt32LE(16), symtab.readUInt32LE(20));
  const entries = table(bytes, symtab.readUInt32LE(8), symtab.readUInt32LE(12), SIZE.SYMBOL);
  const symbols = entries
    .filter((entry) => entry[4] & N.EXT && !(entry[4] & N.STAB))
    .map((entry) => ({
      name: textAt(strings, entry.readUInt32LE(0)).replace(/^_/, ''),
      isDefined: (entry[4] & N.TYPE) !== 0,
      isWeak: (entry[6] & N.WEAK_REF) !== 0,
      library: libraries[entry[7] - 1], // None for a name that is looked up in the whole process.
    }));
  const isForMacOs = build?.readUInt32LE(8) === PLATFORM_MACOS;
  return {
    platform: 'darwin',
    arch: CPUS[bytes.readUInt32LE(4)],
    isLibrary: DYLIB_OR_BUNDLE.includes(bytes.readUInt32LE(12)),
    // Apple's strip leaves one debugging entry of its own.
    isStripped: entries.filter((entry) => entry[4] & N.STAB).length <= 1,
    minimum: isForMacOs ? `${build.readUInt16LE(14)}.${build[13]}` : undefined,
    exports: symbols
      .filter(({ isDefined, name }) => isDefined && !LINKERS_OWN.includes(name))
      .map(({ name }) => name),
    imports: symbols.filter(({ isDefined }) => !isDefined),
    libraries,
    signature: signature ? verifySignature(bytes, signature.readUInt32LE(8)) : 'missing',
  };
}

module.exports = { describeMachO };
