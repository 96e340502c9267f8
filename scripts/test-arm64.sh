#!/usr/bin/env bash
# Runs the tests as linux/arm64 under qemu-user: the NEON kernels, and their twins.
#
#   scripts/test-arm64.sh [go test arguments]     default: -short ./...
#
# Needs Debian's qemu-user. Without binfmt_misc an emulated program cannot start
# another, and the tests that run the denoise command are skipped.
set -euo pipefail
cd "$(dirname "$0")/.."

qemu=$(command -v qemu-aarch64 || command -v qemu-aarch64-static) || {
	echo "test-arm64.sh: qemu-aarch64 is missing; install qemu-user" >&2
	exit 1
}
(($#)) || set -- -short ./...
GOOS=linux GOARCH=arm64 CGO_ENABLED=0 exec go test -exec "$qemu" -timeout 60m "$@"
