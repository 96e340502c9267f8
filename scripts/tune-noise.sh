#!/usr/bin/env bash
# Tunes how far the estimator is believed and the handling of correlated noise, and rewrites
# internal/noise/estimate/tuned.go and internal/engine/preset/correlated_tuned.go.
#
#   scripts/tune-noise.sh -data DIR [-rounds N] [-tiles N] [-only NAMES]
#
# docs/noise.md says what DIR holds. A relative DIR is taken from the project's root.
set -euo pipefail
cd "$(dirname "$0")/.."
exec go run ./bench/internal/tunenoise "$@"
