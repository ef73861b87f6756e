# shellcheck shell=bash
# Sourced by scripts that need a throwaway server. Set $root first. It provides the scratch
# directory $work and the binary $holdfast, and start_server sets the server's URL in $base.

work=$(mktemp -d)
started=()

# Only processes that this script started are ever signalled.
stop_all() {
  for pid in ${started[@]+"${started[@]}"}; do
    kill "$pid" 2>/dev/null || continue
    wait "$pid" || true
  done
  started=()
}
trap 'stop_all; rm -rf "$work"' EXIT

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

holdfast=${HOLDFAST_BIN:-$work/holdfast}
[ -n "${HOLDFAST_BIN:-}" ] || (cd "${root:?}" && go build -o "$holdfast" ./cmd/holdfast)

# The caller's own settings must not point these scripts at real data.
for setting in $(compgen -e HOLDFAST_ || true); do unset "$setting"; done
export HOLDFAST_DATA_DIR=$work/data

# start_server [FLAG...]
start_server() {
  "$holdfast" serve --listen 127.0.0.1:0 "$@" >"$work/server.out" 2>"$work/server.log" &
  started+=($!)
  for _ in $(seq 600); do
    base=$(sed -n 's/^Holdfast is listening on //p' "$work/server.out")
    [ -z "$base" ] || return 0
    kill -0 $! 2>/dev/null || break
    sleep 0.2
  done
  fail "the server did not start: $(cat "$work/server.log")"
}

# token SUBJECT [FLAG...]
token() { "$holdfast" token --subject "$@"; }
