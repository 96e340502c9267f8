#!/bin/sh
# Prints the paper's two tables beside ours, from the images that
# scripts/fetch-images.sh gets, or from the folder named by IMAGES.
# Flags go to "denoise bench":
#
#   scripts/table.sh
#   scripts/table.sh -json -sigma 25 -preset fast,balanced,best
set -eu
images=${IMAGES:-$(dirname "$0")/../images/classic12}
if [ ! -d "$images" ]; then
	echo "table: $images is missing; run scripts/fetch-images.sh first" >&2
	exit 1
fi
images=$(cd "$images" && pwd)
cd "$(dirname "$0")/.."
exec go run ./cmd/denoise bench "$@" "$images"
