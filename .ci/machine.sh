# Prepares the machine for .ci/run, which sources this.

# Where the tools from conda-forge are kept between runs.
tools=${XDG_CACHE_HOME:-$HOME/.cache}/resourceful

stop_what_was_started() {
  for job in ${semver_build:-} ${steps_job:-}; do kill -- "-$job" 2>/dev/null || true; done
  [ -n "${postgres_dir:-}" ] || return 0
  as_postgres pg_ctl -D data -m immediate stop >/dev/null 2>&1 || true
  rm -rf "$postgres_dir"
}
trap stop_what_was_started EXIT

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

# Installs conda-forge's packages into the folder $tools/$1, unless that was done before.
from_conda_forge() {
  local folder=$tools/$1
  [ ! -e "$folder/complete" ] || return 0
  rm -rf "$folder"
  micromamba create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge "${@:2}"
  touch "$folder/complete"
}

# cargo_of VERSION ARGUMENT... runs the cargo of another Rust version: rustup's, or else conda-forge's.
# Each version builds in a folder of its own, so that none makes another's build stale.
cargo_of() (
  local version=$1 rustup_target=() conda_target=()
  shift
  if [[ " $* " =~ \ --target\ ([^ ]+) ]]; then
    rustup_target=(--target "${BASH_REMATCH[1]}")
    conda_target=("rust-std-${BASH_REMATCH[1]}=$version")
  fi
  export CARGO_TARGET_DIR=$CARGO_TARGET_DIR/rust-$version

  if timeout 300 rustup --quiet toolchain install "$version" --profile minimal --no-self-update "${rustup_target[@]}"; then
    PATH=$(dirname "$(rustup which --toolchain "$version" cargo)"):$PATH
  elif command -v micromamba >/dev/null; then
    local name=rust-$version${rustup_target[1]:+-${rustup_target[1]}}
    from_conda_forge "$name" "rust=$version" "${conda_target[@]}"
    PATH=$tools/$name/bin:$PATH
  else
    echo "Rust $version is needed, and neither rustup nor micromamba could install it." >&2
    exit 1
  fi

  rustc --version | grep "^rustc $version\."
  cargo "$@"
)

need_cargo_deny() {
  if command -v cargo-deny >/dev/null; then
    return
  elif command -v micromamba >/dev/null; then
    from_conda_forge cargo-deny cargo-deny=0.19
    PATH=$PATH:$tools/cargo-deny/bin
  else
    cargo install --debug --locked --version '^0.19' cargo-deny
  fi
}

has_semver_checks() { [[ $(cargo semver-checks --version 2>/dev/null) == *" 0.51."* ]]; }

# No package registry has a build of it. Unoptimized, it compiles in a fraction of the time, and
# checks one crate quickly enough. Its own manifest would optimize every dependency, even with --debug.
install_semver_checks=(env -u CARGO_TARGET_DIR CARGO_INCREMENTAL=0
  cargo install --quiet --debug --config 'profile.dev.package."*".opt-level=0' --locked --version '^0.51' cargo-semver-checks)

# Starts a command at the lowest priority. Job control gives it a process group, by which it is stopped if a step fails.
in_background() {
  set -m
  nice -n 19 "$@" </dev/null &
  set +m
}

# Compiling it is the longest job of a cold run, so it gets the processor time that the steps leave idle.
build_semver_checks_meanwhile() {
  ! has_semver_checks || return 0
  in_background "${install_semver_checks[@]}"
  semver_build=$!
}

# They have a target folder of their own, since Cargo lets one build at a time use one.
start_steps_meanwhile() {
  mkdir -p "$CARGO_TARGET_DIR/meanwhile"
  in_background env CARGO_TARGET_DIR="$CARGO_TARGET_DIR/meanwhile" bash .ci/run "$@" >"$CARGO_TARGET_DIR/meanwhile/log" 2>&1
  steps_job=$!
}

finish_steps_meanwhile() {
  [ -n "${steps_job:-}" ] || return 0
  local status=0
  wait "$steps_job" || status=$?
  steps_job=
  printf '\n== Meanwhile:\n'
  cat "$CARGO_TARGET_DIR/meanwhile/log"
  return $status
}

need_semver_checks() {
  [ -z "${semver_build:-}" ] || wait "$semver_build" || true
  semver_build=
  has_semver_checks || "${install_semver_checks[@]}"
}

# Unless RESOURCEFUL_POSTGRES names a server, starts one on loopback until the script ends, and sets that.
need_postgres() {
  [ -z "${RESOURCEFUL_POSTGRES:-}" ] || return 0
  compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || install_packages postgresql
  postgres_bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
  postgres_dir=$(mktemp -d /tmp/resourceful-postgres.XXXXXX)
  [ "$(id -u)" != 0 ] || chown postgres "$postgres_dir"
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
