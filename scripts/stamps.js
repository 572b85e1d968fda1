// Records beside each prebuilt binary what it was made from, to tell later whether it is stale.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { includeDir } = require('./sqlite-headers');
const { filesIn, root } = require('./tools');

/** @typedef {'zig' | 'node-gyp'} Builder */
/** @typedef {{ sources: string, builder: Builder }} Origin */

const RECIPES = [
  'binding.gyp',
  'scripts/cxx-runtime.cc',
  'scripts/gyp-settings.js',
  'scripts/prebuild-all.js',
  'scripts/zig.js',
];
const HEADER_PACKAGES = ['node-addon-api', 'node-api-headers'];

/** @returns {string} A hash of what goes into a binary, which is the same in a Windows checkout. */
function fingerprint() {
  const hash = createHash('sha256');
  const files = [...RECIPES, ...filesIn('csrc', /\.(c|cc|h|map)$/), ...filesIn(includeDir, /\.h$/)];
  for (const file of files) {
    const text = fs.readFileSync(path.join(root, file), 'utf8').replaceAll('\r\n', '\n');
    hash.update(`${file}\0${text}\0`);
  }
  for (const name of HEADER_PACKAGES) hash.update(`${require(`${name}/package.json`).version}\0`);
  return hash.digest('hex');
}

/** @type {(binary: string) => string} */
const stampOf = (binary) => path.join(root, `${binary}.sources`);

/** @type {(binary: string) => string} */
const hashOf = (binary) =>
  createHash('sha256')
    .update(fs.readFileSync(path.join(root, binary)))
    .digest('hex');

/** @type {(binary: string, origin: Origin) => void} */
const writeStamp = (binary, origin) =>
  fs.writeFileSync(stampOf(binary), JSON.stringify({ ...origin, sha256: hashOf(binary) }));

/**
 * @param {string} binary
 * @returns {Partial<Origin & { sha256: string }>} Empty if it is missing or damaged.
 */
function readStamp(binary) {
  try {
    return { ...JSON.parse(fs.readFileSync(stampOf(binary), 'utf8')) };
  } catch {
    return {};
  }
}

/**
 * @param {string} binary Relative to the root.
 * @param {Builder} [builder] The one that must have made it.
 * @returns {string | undefined} Why it cannot be shipped.
 */
function faultOf(binary, builder) {
  if (!fs.existsSync(path.join(root, binary))) return 'is missing';
  const stamp = readStamp(binary);
  if (stamp.sources !== fingerprint()) return 'was not built from these sources';
  if (stamp.sha256 !== hashOf(binary)) return 'has changed since it was built';
  if (builder && stamp.builder !== builder) return `was not built with ${builder}`;
  return undefined;
}

/** @type {(binary: string) => boolean} Whether it was built from today's sources. */
const isFresh = (binary) => faultOf(binary) === undefined;

module.exports = { faultOf, fingerprint, isFresh, stampOf, writeStamp };
