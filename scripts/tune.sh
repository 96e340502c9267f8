#!/usr/bin/env bash
# Tunes every penalty and preset and rewrites internal/engine/preset/tuned.go.
#
#   scripts/tune.sh [-classic DIR] [-kodak DIR] [-only phi,psi,l0,l1,fast,balanced,best] [-shares]
#   scripts/tune.sh [-classic DIR] -mask      rewrites internal/tools/inpaint/tuned.go instead
#   scripts/tune.sh [-classic DIR] -kodak DIR -frames      rewrites internal/engine/preset/across_tuned.go instead
#   scripts/tune.sh -real DIR                 rewrites internal/engine/preset/calibrated.go instead,
#                                             from DIR/*/NAME_real.* and NAME_mean.*
#
# Relative folders are taken from the project's root. scripts/fetch-images.sh
# fills the default -classic folder.
set -euo pipefail
cd "$(dirname "$0")/.."
exec go run ./bench/internal/tune "$@"
