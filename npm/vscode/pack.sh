#!/usr/bin/env bash
# Type-checks the VS Code extension, and packs it as dist/lp.vsix. Its packages are installed in a temporary folder.
set -euo pipefail
cd "$(dirname "$0")/../.."
target=$PWD/dist/lp.vsix
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
mkdir -p dist
cp LICENSE npm/vscode/{README.md,extension.cjs,package.json} "$folder"
cd "$folder"
npm install --silent --prefer-offline --no-audit --ignore-scripts
node_modules/.bin/tsc --noEmit --strict --allowJs --checkJs --skipLibCheck --module node16 --target es2022 extension.cjs
node_modules/.bin/vsce package --allow-missing-repository --out "$target"
