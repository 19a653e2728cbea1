#!/usr/bin/env bash
# Plays one run in shards with GNU parallel, and merges them.
#
#   shards.sh SHARDS GAMERUNNER-FLAGS...
#   shards.sh 8 -game tlu -adv tagging -seed nightly -trials 9000000 -epsilon 1e-6
#
# To use other machines, install gamerunner on each and set, for example,
# PARALLEL='--sshlogin host1,host2'. Reports come back on standard output.
set -euo pipefail

shards=$1
shift
reports=$(mktemp -d)
trap 'rm -rf "$reports"' EXIT

# A shard alone is often inconclusive, so its exit code decides nothing. The
# merge refuses a shard that is missing or incomplete.
seq "$shards" | parallel --will-cite --quote --results "$reports/{}.json.out" \
  gamerunner "$@" -shard "{}/$shards" -workers 1 -format json >/dev/null || true

gamerunner merge "$reports"/*.json.out
