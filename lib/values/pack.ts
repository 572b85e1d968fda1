// JavaScript values in BLOBs. docs/values.md gives the format.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { types } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { asBuffer, bytes, check, isRecord, misuse, rule } from '../options/checks';
import { parseOptions } from '../options/parse';
import type { Specs } from '../options/spec';
import { ImpexpError, messageOf } from '../errors';

export interface PackOptions {
  /** 32 bytes, for AES-256-GCM. */
  key?: Uint8Array;
}

const VERSION = 1;
const PLAIN = 0;
const ENCRYPTED = 1;
const CIPHER = 'aes-256-gcm';
const HEADER_BYTES = 2;
const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

// The usual messages would print the key, so its rule passes all and checkKey refuses.
const specs = { key: { rule: rule('', () => true) } } satisfies Specs<PackOptions>;

function checkKey(options: PackOptions): Uint8Array | undefined {
  if (!isRecord(options)) throw misuse('the options must be an object such as { key }');
  const { key } = parseOptions(options, specs);
  if (key === undefined || (types.isUint8Array(key) && key.length === KEY_BYTES)) return key;
  const got = types.isUint8Array(key) ? `${key.length} bytes` : `a value of type ${typeof key}`;
  throw misuse(`the option key must be ${KEY_BYTES} bytes, but got ${got}`);
}

function serializeValue(value: unknown): Buffer {
  try {
    return serialize(value);
  } catch (cause) {
    throw new ImpexpError('INVALID_ARGUMENT', `cannot pack the value: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/**
 * Anything that `node:v8` serializes, as a BLOB.
 *
 * @example
 * const blob = packValue(new Map([['since', new Date()]]), { key });
 */
export function packValue(value: unknown, options: PackOptions = {}): Buffer {
  const key = checkKey(options);
  const header = Buffer.of(VERSION, key ? ENCRYPTED : PLAIN);
  const content = serializeValue(value);
  if (!key) return Buffer.concat([header, content]);
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, key, nonce).setAAD(header);
  return Buffer.concat([
    header,
    nonce,
    cipher.update(content),
    cipher.final(),
    cipher.getAuthTag(),
  ]);
}

function decrypt(blob: Buffer, key: Uint8Array): Buffer {
  const start = HEADER_BYTES + NONCE_BYTES;
  const end = Math.max(start, blob.length - TAG_BYTES);
  try {
    const nonce = blob.subarray(HEADER_BYTES, start);
    const decipher = createDecipheriv(CIPHER, key, nonce, { authTagLength: TAG_BYTES });
    decipher.setAAD(blob.subarray(0, HEADER_BYTES)).setAuthTag(blob.subarray(end));
    return Buffer.concat([decipher.update(blob.subarray(start, end)), decipher.final()]);
  } catch (cause) {
    throw new ImpexpError('DECRYPTION', 'the key is wrong, or the value was changed', { cause });
  }
}

/**
 * Undoes `packValue`.
 *
 * @example
 * const settings = unpackValue(row.value, { key }) as Map<string, Date>;
 */
export function unpackValue(blob: Uint8Array, options: PackOptions = {}): unknown {
  check('blob', blob, bytes);
  const key = checkKey(options);
  const [version, mode] = blob;
  if (version !== VERSION || (mode !== PLAIN && mode !== ENCRYPTED))
    throw new ImpexpError('MALFORMED', 'not a packed value, or one from a later sqlite-impexp');
  if (mode === ENCRYPTED && !key)
    throw new ImpexpError('DECRYPTION', 'the value is encrypted; give the option key');
  // Or anyone who can write the database could swap in a value of their own.
  if (mode === PLAIN && key)
    throw new ImpexpError('DECRYPTION', 'a key was given, but the value is not encrypted');

  // A copy, because typed arrays in the result share its memory.
  const content = key ? decrypt(asBuffer(blob), key) : Buffer.from(blob.subarray(HEADER_BYTES));
  try {
    return deserialize(content);
  } catch (cause) {
    throw new ImpexpError('MALFORMED', `the packed value is damaged: ${messageOf(cause)}`, {
      cause,
    });
  }
}
