#!/usr/bin/env bash
# Builds the release archives and their checksums.
#
#   scripts/release.sh [VERSION]
#
# TARGETS narrows the platforms, as in TARGETS="linux/amd64 darwin/arm64". DIST replaces dist/.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
version=${1:-$(git -C "$root" describe --tags --always --dirty)}
[[ $version =~ ^[A-Za-z0-9][A-Za-z0-9.+-]*$ ]] || { echo "usage: scripts/release.sh [VERSION], such as v1.2.0" >&2; exit 2; }
read -ra targets <<<"${TARGETS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64}"
mkdir -p "${DIST:=$root/dist}"
dist=$(cd "$DIST" && pwd)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

archives=()
for target in "${targets[@]}"; do
  os=${target%/*} arch=${target#*/}
  name=holdfast_${version}_${os}_$arch
  mkdir -p "$name/scripts/lib"
  # The flags are the Dockerfile's, so the two share a build cache.
  CGO_ENABLED=0 GOOS=$os GOARCH=$arch go -C "$root" build -trimpath -ldflags "-s -w -X main.version=$version" \
    -o "$work/$name/" ./cmd/holdfast
  cp -R "$root"/{README.md,openapi.yaml,docs} "$name"
  cp "$root/scripts/tour.sh" "$name/scripts"
  cp "$root"/scripts/lib/{scratch,server}.sh "$name/scripts/lib"
  if [ "$os" = windows ]; then
    archive=$name.zip
    zip -qrX "$archive" "$name"
  else
    archive=$name.tar.gz
    tar --owner=0 --group=0 --numeric-owner -czf "$archive" "$name"
  fi
  rm -r "$name"
  archives+=("$archive")
done

checksums=holdfast_${version}_checksums.txt
if command -v sha256sum >/dev/null; then sha256sum "${archives[@]}"; else shasum -a 256 "${archives[@]}"; fi >"$checksums"
mv "${archives[@]}" "$checksums" "$dist"
cat "$dist/$checksums"
