// Reads the flags in binding.gyp, so that node-gyp and zig build from one statement of them.
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('./tools');

const LISTS = /** @type {const} */ (['defines', 'cflags', 'cflags_c', 'ldflags', 'libraries']);

/** @typedef {Record<typeof LISTS[number], string[]>} Settings */
/** @typedef {Partial<Settings> & { conditions?: [string, Block, Block?][] }} Block */

/** @type {(condition: string, system: string) => boolean} */
function holds(condition, system) {
  const match = /^OS(==|!=)'(\w+)'$/.exec(condition);
  if (!match) throw new Error(`binding.gyp: expected OS=='NAME' or OS!='NAME', got ${condition}`);
  const [, operator, name] = match;
  return (name === system) === (operator === '==');
}

/** @type {(block: Block, system: string) => Block[]} The block, and those within it that apply. */
const blocksFor = (block, system) => [
  block,
  ...(block.conditions ?? []).flatMap(([condition, then, otherwise = {}]) =>
    blocksFor(holds(condition, system) ? then : otherwise, system),
  ),
];

/**
 * @param {string} system As gyp names it: linux, mac or win.
 * @param {string} [text] JSON, with comments on lines of their own.
 * @returns {Settings}
 */
function gypSettings(system, text = fs.readFileSync(path.join(root, 'binding.gyp'), 'utf8')) {
  const [target] = JSON.parse(text.replace(/^\s*#.*$/gm, '')).targets;
  const blocks = blocksFor(target, system);
  const lists = LISTS.map((name) => [name, blocks.flatMap((block) => block[name] ?? [])]);
  return Object.fromEntries(lists);
}

module.exports = { gypSettings };
