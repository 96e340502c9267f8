#!/bin/sh
# Downloads the paper's 12 test images into images/classic12 and checks them
# against images/classic12.tsv. They state no licence, so they are not in the
# repository. With -train, downloads the photographs of images/train.tsv into
# images/train instead.
#
#   scripts/fetch-images.sh [-train] [-base-url MIRROR]
set -eu
cd "$(dirname "$0")/.."
exec go run ./images/internal/fetch "$@"
