// The builds that test-cross.js runs under emulation.
const { prebuildAll } = require('./prebuild-all');

const buildLinuxArm64 = async () => (await prebuildAll(['linux-arm64']))[0];
const buildWindowsX64 = async () => (await prebuildAll(['win32-x64']))[0];

module.exports = { buildLinuxArm64, buildWindowsX64 };
