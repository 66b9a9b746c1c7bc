# A throwaway PostgreSQL for the tests, reached only through a socket in its own folder.
# shellcheck shell=bash

# PostgreSQL refuses to run as root.
as_postgres_owner() {
  if [ "$(id -u)" -eq 0 ]; then (cd / && runuser -u nobody -- "$@"); else "$@"; fi
}

stop_postgres() {
  as_postgres_owner "$(find_postgres)/pg_ctl" stop --silent --mode=immediate --pgdata="$POSTGRES_DIR/data" || true
  rm -rf "$POSTGRES_DIR"
}

# Sets POSTGRES_URL, and stops the server when the script ends.
# Commits are not synced to disk, which tests do not need, unless TALLYHOUSE_TEST_FSYNC is `on`.
start_postgres() {
  POSTGRES_DIR=$(mktemp -d /tmp/tallyhouse-postgres.XXXXXX)
  trap stop_postgres EXIT
  if [ "$(id -u)" -eq 0 ]; then chown nobody "$POSTGRES_DIR"; fi
  as_postgres_owner "$(find_postgres)/initdb" --pgdata="$POSTGRES_DIR/data" --username=tallyhouse --auth=trust \
    --encoding=UTF8 --locale=C --no-sync >/dev/null
  as_postgres_owner "$(find_postgres)/pg_ctl" start --silent --wait --pgdata="$POSTGRES_DIR/data" --log="$POSTGRES_DIR/log" \
    --options="-c listen_addresses= -c unix_socket_directories=$POSTGRES_DIR -c fsync=${TALLYHOUSE_TEST_FSYNC:-off} -c max_connections=300"
  # shellcheck disable=SC2034 # Read by the scripts that source this one.
  POSTGRES_URL="postgres:///postgres?user=tallyhouse&host=$POSTGRES_DIR"
}
