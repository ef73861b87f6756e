#!/usr/bin/env bash
# Checks the Dockerfile and the compose file with no container engine, on Linux. It loads the compose
# file with compose-go, and runs the Dockerfile's own commands outside any container. The image is not built.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/lib/scratch.sh
. "$root/scripts/lib/scratch.sh"
# shellcheck source=scripts/lib/postgres.sh
. "$root/scripts/lib/postgres.sh"
unset POSTGRES_PASSWORD
cd "$work"

# instruction NAME prints the arguments of each such line of the Dockerfile.
instruction() { sed -n "s/^$1 //p" "$root/Dockerfile"; }

# compose FILTER reads the loaded compose file.
compose() { jq -er "$1" compose.json; }

# holds WHAT FILTER
holds() {
  compose "$2" >/dev/null || fail "it is not so that $1"
  echo "$1"
}

step "Load the compose file"
go -C "$root/scripts/composecheck" build -o "$work/composecheck" .
if ./composecheck "$root/docker-compose.yml" >refusal 2>&1 || ! grep -q POSTGRES_PASSWORD refusal; then
  fail "the compose file must ask for POSTGRES_PASSWORD: $(cat refusal)"
fi
echo "the password is required"
POSTGRES_PASSWORD="$(head -c 18 /dev/urandom | base64) @:/#%" ./composecheck "$root/docker-compose.yml" >compose.json
volume=$(instruction VOLUME) port=$(instruction EXPOSE)
holds "ports are published on loopback only" '[.services[].ports[]?.host_ip] | unique == ["127.0.0.1"]'
holds "the image's port is published" ".services.holdfast.ports | any(.target == $port)"
holds "the image's data is in a named volume" ".services.holdfast.volumes | any(.type == \"volume\" and .target == \"$volume\")"
holds "the database is in a named volume" '.services.postgres.volumes | any(.type == "volume")'
instruction ENV | grep -qx "HOLDFAST_LISTEN=:$port" || fail "the image does not listen on the port that it exposes"

step "Run the build commands on what .dockerignore lets through"
mkdir src
sed -n 's/^!//p' "$root/.dockerignore" | tar -C "$root" -cf - -T - | tar -C src -xf -
mapfile -t arguments < <(instruction ARG)
mapfile -t commands < <(instruction RUN)
for command in "${commands[@]}"; do
  echo "$command"
  (cd src && env "${arguments[@]}" sh -c "$command")
done

step "Lay out the image's files"
user=$(instruction USER)
[[ $user =~ ^[1-9][0-9]*:[1-9][0-9]*$ ]] || fail "USER is '$user', not the ids of an unprivileged user"
image=$work/image unprivileged=()
[ "$(id -u)" != 0 ] || unprivileged=(setpriv --reuid "${user%:*}" --regid "${user#*:}" --clear-groups --no-new-privs)
while read -r -a copy; do
  from=${copy[-2]} to=$image${copy[-1]}
  [[ $from = "$(instruction WORKDIR)"/* ]] || continue # the rest comes from the base image
  mkdir -p "$(dirname "$to")"
  cp -R "src${from#"$(instruction WORKDIR)"}" "$to"
  chmod -R a+rX "$image"
  [[ $(id -u) != 0 || ${copy[0]} != --chown=* ]] || chown -R "${copy[0]#*=}" "$to"
done < <(instruction "COPY --from=build")
binary=$(find "$image" -type f -name holdfast)
if ldd "$binary" >/dev/null 2>&1; then fail "the binary is not static"; fi
echo "the binary is static"

step "Start PostgreSQL as the compose file sets it up"
setting() { compose ".services.postgres.environment.POSTGRES_$1"; }
start_postgres postgres "$(setting USER)" "$(setting PASSWORD)"
postgres=$!
chmod 755 "$PGHOST" # the server has a user of its own
createdb "$(setting DB)"

step "Run the start command and the health check"
# The image's and the compose file's variables, and no others. Only the paths and the two addresses differ.
mapfile -t variables < <(
  instruction ENV | sed "s|=/|=$image/|"
  compose '.services.holdfast.environment | to_entries[] | "\(.key)=\(.value)"' |
    sed "s|@postgres:5432\(/[^?]*\)?|@\1?host=$work/postgres\&|"
)
inside=("${unprivileged[@]}" env -i "${variables[@]}" "TMPDIR=$image/tmp" HOLDFAST_LISTEN=127.0.0.1:0)
mapfile -t start < <({ instruction ENTRYPOINT; instruction CMD; } | jq -r '.[]')
mapfile -t healthcheck < <(instruction "HEALTHCHECK .*CMD" | jq -r '.[]')

launch "${start[*]}" server.log "${inside[@]}" "${start[@]}"
server=$!
await grep -q '^Holdfast is listening' server.log
base=$(sed -n 's/^Holdfast is listening on //p' server.log)
inside+=("HOLDFAST_LISTEN=:${base##*:}")
"${inside[@]}" "${healthcheck[@]}"

curl -sS --fail-with-body -H "Authorization: Bearer $("${inside[@]}" holdfast token --subject operator --platform)" \
  -H 'Content-Type: application/json' -d '{"slug": "northwind", "name": "Northwind", "owner_subject": "owner"}' \
  "$base/v1/platform/workspaces" | jq -c '{slug, posture}'
[ -s "$image$volume/keys.json" ] || fail "the keys are not in $volume"
[ "$(stat -c %u "$image$volume/keys.json")" != 0 ] || fail "the server runs as root"

step "Stop PostgreSQL, and then the server"
kill -INT "$postgres"
wait "$postgres"
started=("$server")
if "${inside[@]}" "${healthcheck[@]}" 2>unhealthy || ! grep 'not ready: 503' unhealthy; then
  fail "the health check must fail with no database: $(cat unhealthy)"
fi
kill "$server"
started=()
wait "$server" || fail "the server did not stop cleanly: $(cat server.log)"

step "The container files passed"
