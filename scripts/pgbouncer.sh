#!/usr/bin/env bash
# Runs the end-to-end tests, migrations included, through PgBouncer in transaction mode.
#
#   scripts/pgbouncer.sh [GO-TEST-FLAG...]
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/lib/scratch.sh
. scripts/lib/postgres.sh
PATH=$PATH:/usr/sbin
command -v pgbouncer >/dev/null || fail "install pgbouncer"

start_postgres postgres postgres "$(random_password)" -c fsync=off -c max_connections=300
echo "\"$PGUSER\" \"$PGPASSWORD\"" >"$PGHOST/users.txt"
# Taking connections in turn shows up anything that relies on a session.
cat >"$PGHOST/pgbouncer.ini" <<END
[databases]
* = host=$PGHOST auth_user=$PGUSER

[pgbouncer]
pool_mode = transaction
server_round_robin = 1
server_idle_timeout = 5
max_client_conn = 500
unix_socket_dir = $PGHOST
listen_port = 6432
auth_type = scram-sha-256
auth_file = $PGHOST/users.txt
admin_users = $PGUSER
END
chmod a+r "$PGHOST"/{users.txt,pgbouncer.ini}
launch PgBouncer "$work/pgbouncer.log" "${as_postgres[@]}" pgbouncer "$PGHOST/pgbouncer.ini"
await psql -p 6432 -c 'SHOW VERSION' pgbouncer

HOLDFAST_TEST_DATABASE_URL="postgres://$PGUSER:$PGPASSWORD@/postgres?host=$PGHOST&port=6432&default_query_exec_mode=cache_describe" \
  go test -count 1 "$@" ./internal/e2e

transactions=$(psql -p 6432 -Atc 'SHOW STATS' pgbouncer | awk -F '|' '/^test_/ { n += $2 } END { print n + 0 }')
[ "$transactions" -gt 0 ] || fail "the tests did not go through PgBouncer"
echo "$(pgbouncer --version | sed -n 1p) carried $transactions transactions"
