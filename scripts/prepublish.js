// Stops `npm publish` unless every platform has a binary from `npm run prebuild:all`.
const { prebuildPath, TARGETS } = require('./prebuild');
const { faultOf } = require('./stamps');

const faulty = [];
for (const [name, target] of Object.entries(TARGETS)) {
  const binary = prebuildPath(target);
  // One from the machine's own compiler would need that machine's libc.
  const fault = faultOf(binary, 'zig');
  if (!fault) continue;
  console.error(`${binary} ${fault}`);
  faulty.push(name);
}

if (faulty.length > 0) {
  console.error(`Before publishing, run: npm run prebuild:all -- ${faulty.join(' ')}`);
  process.exitCode = 1;
}
