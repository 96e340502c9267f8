#!/bin/sh
# Downloads the paper's 12 test images into images/classic12 and checks them
# against images/classic12.tsv. They state no licence, so they are not in the
# repository. With -real, also downloads the Kodak crops and the real pairs of
# images/real.tsv into images/kodak and images/real. With -train, downloads the
# photographs of images/train.tsv into images/train instead.
# images/README.md gives the credits and terms.
#
#   scripts/fetch-images.sh [-real | -train] [-base-url MIRROR]
set -eu
cd "$(dirname "$0")/.."
exec go run ./images/internal/fetch "$@"
