#!/usr/bin/env bash
# Runs the bucket tests on Azurite, Microsoft's emulator of Azure Blob Storage. It needs Node.js and npm.
#
#   scripts/azurite.sh [GO-TEST-FLAG...]
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/lib/scratch.sh

version=3.35.0 # later ones need a newer Node.js than 20
dir=$PWD/.ci/bin/azurite-$version
azurite=$dir/node_modules/.bin/azurite-blob
[ -x "$azurite" ] ||
  npm install --prefix "$dir" --ignore-scripts --no-audit --no-fund --loglevel error "azurite@$version" >&2

# The caller's own settings must not point the tests at a real account.
for setting in $(compgen -e AZURE || true); do unset "$setting"; done
AZURE_STORAGE_KEY=$(head -c 32 /dev/urandom | base64)
export AZURE_STORAGE_ACCOUNT=holdfast AZURE_STORAGE_KEY

# The Go SDK asks for a newer version of the API than Azurite knows.
AZURITE_ACCOUNTS=$AZURE_STORAGE_ACCOUNT:$AZURE_STORAGE_KEY launch Azurite "$work/log" "$azurite" \
  --blobHost 127.0.0.1 --blobPort 0 --location "$work" --disableTelemetry --skipApiVersionCheck --silent
await grep -q 'successfully listens' "$work/log"
address=$(sed -n 's|.*successfully listens on http://||p' "$work/log")

# Holdfast makes no container, so make one with a request signed by the shared key.
date=$(LC_ALL=C date -u '+%a, %d %b %Y %H:%M:%S GMT') api=2025-01-05 container=$AZURE_STORAGE_ACCOUNT/evidence
signature=$(printf 'PUT\n\n\n\n\n\n\n\n\n\n\n\nx-ms-date:%s\nx-ms-version:%s\n/%s\nrestype:container' \
  "$date" "$api" "$AZURE_STORAGE_ACCOUNT/$container" |
  node -p 'crypto.createHmac("sha256", Buffer.from(process.env.AZURE_STORAGE_KEY, "base64")).update(fs.readFileSync(0)).digest("base64")')
curl -sS --fail-with-body --noproxy '*' -X PUT -H "x-ms-date: $date" -H "x-ms-version: $api" \
  -H "Authorization: SharedKey $AZURE_STORAGE_ACCOUNT:$signature" "http://$address/$container?restype=container"

HOLDFAST_TEST_AZURE_URL="azblob://evidence?protocol=http&localemu=true&domain=$address" \
  go test -count 1 -run '/azure' "$@" ./internal/blobs
