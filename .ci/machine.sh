# Prepares the machine for .ci/run, which sources this.

step() { printf '\n== %s (at %d:%02d)\n' "$1" $((SECONDS / 60)) $((SECONDS % 60)); }

install_packages() {
  local root=()
  [ "$(id -u)" = 0 ] || root=(sudo)
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
}

# Each argument is COMMAND:PACKAGE.
need_commands() {
  local pair
  for pair in "$@"; do
    command -v "${pair%:*}" >/dev/null || install_packages "${pair#*:}"
  done
}

# Starts a server on loopback in a temporary folder, until the script ends, and sets RESOURCEFUL_POSTGRES.
start_postgres() {
  compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || install_packages postgresql
  postgres_bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
  postgres_dir=$(mktemp -d /tmp/resourceful-postgres.XXXXXX)
  [ "$(id -u)" != 0 ] || chown postgres "$postgres_dir"
  trap 'as_postgres pg_ctl -D data -m immediate stop >/dev/null 2>&1 || true; rm -rf "$postgres_dir"' EXIT
  local port
  port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
  # A default collation that is not by code point, so that the tests show that queries do not depend on it.
  as_postgres initdb -D data -U postgres -A trust -E UTF8 --locale=C.UTF-8 --locale-provider=icu --icu-locale=en-US >/dev/null
  as_postgres pg_ctl -D data -l log -w -o "-h 127.0.0.1 -p $port -k $postgres_dir -c max_connections=300" start
  export RESOURCEFUL_POSTGRES=postgres://postgres@127.0.0.1:$port/postgres
}

# PostgreSQL refuses to run as root.
as_postgres() (
  cd "$postgres_dir"
  if [ "$(id -u)" = 0 ]; then runuser -u postgres -- "$postgres_bin/$1" "${@:2}"; else "$postgres_bin/$1" "${@:2}"; fi
)
