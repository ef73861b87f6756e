# shellcheck shell=bash
# Gives a script the scratch directory $work. At its exit that is removed, and the processes in $started are stopped.

work=$(mktemp -d)
started=()

# Only processes that this script started are ever signalled, the last one first.
stop_all() {
  local i
  for ((i = ${#started[@]} - 1; i >= 0; i--)); do
    kill "${started[i]}" 2>/dev/null || continue
    wait "${started[i]}" || true
  done
  started=()
}
trap 'stop_all; rm -rf "$work"' EXIT

step() { printf '\n== %s\n' "$*"; }

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

# launch WHAT LOG COMMAND... starts a process whose output goes to LOG.
launch() {
  launched=$1 launched_log=$2
  "${@:3}" >"$2" 2>&1 &
  started+=($!)
}

# await COMMAND... waits until the command succeeds, or the process that was launched last has ended.
await() {
  for _ in $(seq 600); do
    if "$@" >/dev/null 2>&1; then return 0; fi
    kill -0 $! 2>/dev/null || break
    sleep 0.2
  done
  fail "$launched did not start: $(cat "$launched_log")"
}
