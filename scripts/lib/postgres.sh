# shellcheck shell=bash
# Gives a script a plain PostgreSQL, as an operator would have. Source scratch.sh first.

for setting in $(compgen -e PG || true); do unset "$setting"; done
initdb=$(command -v initdb || printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -n 1)
PATH=$(dirname "$(readlink -f "$initdb")"):$PATH

# PostgreSQL and PgBouncer refuse to run as root.
as_postgres=(env)
[ "$(id -u)" != 0 ] || as_postgres=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)

# start_postgres NAME SUPERUSER PASSWORD [FLAG...] makes a cluster, and points the PG variables at its socket.
start_postgres() {
  export PGHOST=${work:?}/$1 PGUSER=$2 PGPASSWORD=$3
  chmod 711 "$work"
  mkdir -m 700 "$PGHOST"
  echo "$PGPASSWORD" >"$PGHOST/password"
  [ "$(id -u)" != 0 ] || chown -R nobody "$PGHOST"
  (cd / && "${as_postgres[@]}" initdb -D "$PGHOST/data" -U "$PGUSER" --pwfile "$PGHOST/password" \
    -A scram-sha-256 -E UTF8 --no-locale --no-sync >/dev/null)
  launch PostgreSQL "$PGHOST.log" "${as_postgres[@]}" postgres -D "$PGHOST/data" -k "$PGHOST" -c listen_addresses= "${@:4}"
  await pg_isready
}

random_password() { od -An -N18 -tx1 /dev/urandom | tr -d ' \n'; }
