// Fails on an #include in csrc/ that points upward or sideways, or that closes a circle of modules.
const fs = require('node:fs');
const path = require('node:path').posix;
const { filesIn, root } = require('./tools');

/** From the top. A folder may include itself and the rows below its own. `*` is any other name. */
const LAYERS = [
  ['.'],
  ['addon'],
  ['job'],
  ['export/dialect', 'export/original', 'import/*'],
  ['export/checksum', 'export/dump', 'import/script', 'import/table'],
  ['import/keys', 'import/layout'],
  ['export', 'import', 'extras', 'samples', 'snapshot', 'unicode'],
  ['connection'],
  ['sql', 'xml'],
  ['io'],
  ['base'],
];

/** @type {(folder: string) => number} */
function layerOf(folder) {
  const exact = LAYERS.findIndex((layer) => layer.includes(folder));
  return exact >= 0
    ? exact
    : LAYERS.findIndex((layer) => layer.includes(`${path.dirname(folder)}/*`));
}

/** A module is a source file and the header of the same name. @type {(file: string) => string} */
const moduleOf = (file) => file.replace(/\.\w+$/, '');

/**
 * @param {Map<string, Set<string>>} uses
 * @param {string[]} trail
 * @param {Set<string>} cleared Modules that are known to lead into no circle.
 * @returns {string[] | undefined}
 */
function findCircle(uses, trail, cleared) {
  const last = trail[trail.length - 1];
  for (const next of uses.get(last) ?? []) {
    if (trail.includes(next)) return [...trail.slice(trail.indexOf(next)), next];
    const circle = cleared.has(next) ? undefined : findCircle(uses, [...trail, next], cleared);
    if (circle) return circle;
  }
  cleared.add(last);
  return undefined;
}

/**
 * @param {Record<string, string>} sources The text of each file, by its path inside csrc/.
 * @returns {string[]} What is wrong.
 */
function checkIncludes(sources) {
  const problems = [];
  /** @type {Map<string, Set<string>>} */
  const uses = new Map();
  for (const [file, text] of Object.entries(sources)) {
    const folder = path.dirname(file);
    if (layerOf(folder) < 0) problems.push(`${file}: its folder has no layer`);
    const used = uses.get(moduleOf(file)) ?? new Set();
    uses.set(moduleOf(file), used);
    for (const [, name] of text.matchAll(/^#include "([^"]+)"/gm)) {
      const target = path.join(folder, name);
      const isOwn = path.dirname(target) === folder;
      if (!isOwn && layerOf(path.dirname(target)) <= layerOf(folder))
        problems.push(`${file}: ${target} is not below it`);
      if (moduleOf(target) !== moduleOf(file)) used.add(moduleOf(target));
    }
  }
  const cleared = new Set();
  const circles = [...uses.keys()].map((module) => findCircle(uses, [module], cleared));
  const circle = circles.find(Boolean);
  return circle ? [...problems, `a circle: ${circle.join(' → ')}`] : problems;
}

module.exports = { checkIncludes };

if (require.main === module) {
  const sources = filesIn('csrc', /\.(c|cc|h)$/).map((file) => [
    path.relative('csrc', file),
    fs.readFileSync(`${root}/${file}`, 'utf8'),
  ]);
  const problems = checkIncludes(Object.fromEntries(sources));
  for (const problem of problems) console.error(problem);
  process.exitCode = problems.length > 0 ? 1 : 0;
}
