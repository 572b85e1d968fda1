// Verifies a Mach-O file's ad-hoc signature. The offsets are those of XNU's cs_blobs.h.
const { createHash } = require('node:crypto');
const { part, table } = require('./bytes');

const EMBEDDED_SIGNATURE = 0xfade0cc0;
const CODE_DIRECTORY = 0xfade0c02;
const DIRECTORY_SLOT = 0;
const AD_HOC = 2;
const SHA256 = 2;
const HASH_BYTES = 32;

/**
 * @param {Buffer} bytes The whole file.
 * @param {number} start Where the signature is. It must cover all that comes before.
 * @returns {string} 'valid', or what is wrong.
 */
function verifySignature(bytes, start) {
  const signature = bytes.subarray(start);
  if (signature.readUInt32BE(0) !== EMBEDDED_SIGNATURE) return 'malformed';
  const slots = table(signature, 12, signature.readUInt32BE(8), 8);
  const slot = slots.find((each) => each.readUInt32BE(0) === DIRECTORY_SLOT);
  const directory = slot && signature.subarray(slot.readUInt32BE(4));
  if (directory?.readUInt32BE(0) !== CODE_DIRECTORY) return 'malformed';
  if (!(directory.readUInt32BE(12) & AD_HOC)) return 'not ad hoc';
  if (directory[36] !== HASH_BYTES || directory[37] !== SHA256) return 'not SHA-256';

  const pageBytes = 2 ** directory[39];
  const hashes = table(
    directory,
    directory.readUInt32BE(16),
    directory.readUInt32BE(28),
    HASH_BYTES,
  );
  const isWhole = directory.readUInt32BE(32) === start;
  if (!isWhole || hashes.length !== Math.ceil(start / pageBytes)) return 'for a part of the file';
  const wrong = hashes.findIndex((hash, i) => {
    const page = part(bytes, i * pageBytes, Math.min(pageBytes, start - i * pageBytes));
    return !createHash('sha256').update(page).digest().equals(hash);
  });
  return wrong < 0 ? 'valid' : `wrong for page ${wrong}`;
}

module.exports = { verifySignature };
