#!/usr/bin/env bash
# Proves both ways to install: the binary from a release archive, and one from
# `go install` in a clone of the last commit, each pass the tour outside the checkout.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/lib/scratch.sh
. "$root/scripts/lib/scratch.sh"
cd "$work"

# tour BINARY runs the tour that the archive carries.
tour() {
  HOLDFAST_BIN=$1 "$unpacked/scripts/tour.sh" >tour.log 2>&1 || fail "the tour failed: $(cat tour.log)"
  echo "$("$1" version) passed the tour"
}

step "From a release archive"
version=v0.0.0-check os=$(go env GOHOSTOS) arch=$(go env GOHOSTARCH)
unpacked=$work/holdfast_${version}_${os}_$arch
TARGETS=$os/$arch DIST=$work "$root/scripts/release.sh" "$version" >/dev/null
sha256sum --check "holdfast_${version}_checksums.txt"
tar -xzf "$unpacked.tar.gz"
[[ $("$unpacked/holdfast" version) = "holdfast $version "* ]] || fail "the binary does not know its version"
tour "$unpacked/holdfast"

step "From a clone"
git clone --quiet "file://$root" clone
# The flags are the release's, so the two share a build cache.
CGO_ENABLED=0 GOBIN=$work/bin go -C clone install -trimpath ./cmd/holdfast
rm -rf clone
tour "$work/bin/holdfast"
