# What the manifests say about the workspace's crates. .ci/run and .ci/packages source this.

# Prints each item of a Python expression over `packages`, the workspace's members.
from_metadata() {
  cargo metadata --no-deps --format-version 1 |
    python3 -c "import json, sys; packages = json.load(sys.stdin)['packages']; print(*($1), sep='\n')"
}

published_crates() { from_metadata "p['name'] for p in packages if p['publish'] != []"; }

features_of() { from_metadata "f for p in packages if p['name'] == '$1' for f in p['features'] if f != 'default'"; }

minimum_rust() { from_metadata "p['rust_version'] for p in packages if p['name'] == 'resourceful'"; }

# Fails unless the README's paragraph on minimum versions names these and no others, so that none goes unchecked.
readme_states_rust() {
  diff <(printf '%s\n' "$@" | sort -u) <(sed -n '/^The minimum Rust version/,/^$/p' README.md | grep -oE '\b1\.[0-9]+' | sort -u) ||
    { echo "The README states other minimum Rust versions (>) than those that are checked (<)." >&2; return 1; }
}

# Fails if `cargo test --workspace` leaves off another feature of a published crate than this one, and so untested.
workspace_has_every_feature_but() {
  local crate enabled
  for crate in $(published_crates); do
    enabled=$(cargo tree --locked --workspace --invert "$crate" --depth 0 --format '{f}' | tr , '\n')
    if features_of "$crate" | grep . | grep -vxF -e "$1" -e "$enabled"; then
      echo "Turn those features of $crate on in tests/Cargo.toml." >&2
      return 1
    fi
  done
}
