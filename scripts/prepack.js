// Sees to it that the package holds this platform's binary, and nothing made from older sources.
const fs = require('node:fs');
const path = require('node:path');
const { prebuildify, prebuildPath, thisTarget } = require('./prebuild');
const { isFresh, stampOf } = require('./stamps');
const { filesIn, root } = require('./tools');

for (const binary of filesIn('prebuilds', /\.node$/).filter((file) => !isFresh(file))) {
  console.error(`Removing ${binary}, which was not built from these sources`);
  fs.rmSync(path.join(root, binary));
  fs.rmSync(stampOf(binary), { force: true });
}

// tsc leaves the output of a deleted source behind.
fs.mkdirSync(path.join(root, 'dist'), { recursive: true });
for (const file of filesIn('dist', /\.(js|d\.ts)$/)) {
  const source = file.replace(/^dist(.*)\.(js|d\.ts)$/, 'lib$1.ts');
  if (!fs.existsSync(path.join(root, source))) fs.rmSync(path.join(root, file));
}

// A fresh one stays: it may have been built against an older libc than this machine's.
if (!isFresh(prebuildPath(thisTarget()))) prebuildify(thisTarget());
