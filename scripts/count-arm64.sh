#!/usr/bin/env bash
# Counts the instructions that the arm64 command executes for a pixel, with NEON and in
# plain Go, from qemu-user's trace. A count is no time: it stands in for one where there is
# no arm64 machine. It needs qemu-user and ImageMagick, and takes some minutes.
#
#   scripts/count-arm64.sh [FLAGS...]     each is one run's flags; default: fast, balanced, phi
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
GOOS=linux GOARCH=arm64 go build -o "$work/denoise" ./cmd/denoise
(($#)) || set -- "-preset fast" "-preset balanced" "-penalty phi"

# count HEIGHT PATH FLAGS prints the instructions of a run on a gray strip of the sample.
width=128
count() {
	convert images/noisy.png -crop "${width}x$1+130+130" +repage -channel G -separate "$work/in.pgm"
	# shellcheck disable=SC2086
	DENOISE_SIMD=$2 GOMAXPROCS=1 GOGC=off qemu-aarch64 -d in_asm,exec,nochain -D /dev/stdout "$work/denoise" -quiet -sigma 25 $3 "$work/in.pgm" "$work/out.pgm" |
		awk -F/ '/^Trace/ { runs[$2]++; next }
			/^IN:/ { block = ""; next }
			/^0x/ { if (block == "") { block = sprintf("%16s", substr($0, 3, index($0, ":") - 3)); gsub(/ /, "0", block); size[block] = 0 }; size[block]++ }
			END { for (b in runs) sum += runs[b] * size[b]; printf "%.0f\n", sum }'
}

# The difference of two heights leaves out what every run costs.
echo "| method | neon | none |"
for flags; do
	row="| $flags |"
	for path in neon none; do
		row+=" $((($(count 64 $path "$flags") - $(count 32 $path "$flags")) / (32 * width))) |"
	done
	echo "$row"
done
