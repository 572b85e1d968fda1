#!/usr/bin/env bash
# Tests the tarball in the root of a fresh checkout. With "smoke", stops after the smoke test.
set -euo pipefail
root=$PWD
tarballs=("$root"/sqlite-impexp-*.tgz)
app=$(mktemp -d)
package=$app/node_modules/sqlite-impexp

# As a user installs it. The smoke test fails unless the file that loads is the one named here.
cd "$app"
echo '{}' >package.json
npm install --omit=optional "${tarballs[0]}"
binary=$(node -p "
  const { platform, arch, report } = process;
  const libc = report.getReport().header.glibcVersionRuntime ? '.glibc' : '.musl';
  'prebuilds/' + platform + '-' + arch + '/sqlite-impexp' + (platform === 'linux' ? libc : '')")
if [[ $(node --version) != v20.* ]]; then # Node 20 has no node:sqlite.
  node "$root/test/package/smoke.js" node:sqlite "$package/$binary.node"
fi
if [ "${1:-}" = smoke ]; then exit; fi

# The whole suite, on the package's binaries and JavaScript in place of the checkout's.
cd "$root"
npm ci
rm -rf build dist
cp -R "$package/dist" "$package/prebuilds" .
npx jest
