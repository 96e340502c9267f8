#!/usr/bin/env bash
# Prints the figures of docs/frames.md.
#
#   scripts/frames.sh peers CLIP...   PSNR and CPU time beside ffmpeg's temporal filters
#   scripts/frames.sh speed CLIP [FRAMES [PRESET...]]   speed, busy cores and memory at 1080p
#
# A CLIP is a folder of clean PNG frames. They become 4:2:0 video with noise of sigma 20
# in every plane. Each of ffmpeg's filters gets the best of several strengths on each
# clip. It needs ffmpeg and GNU time. DENOISE names a built command to measure.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
denoise=${DENOISE:-$work/denoise}
[[ -n ${DENOISE:-} ]] || go build -C "$(dirname "$0")/.." -o "$denoise" ./cmd/denoise

# film CLIP [FFMPEG_OPTION...] makes clean.y4m and noisy.y4m.
film() {
	ffmpeg -v error -nostdin -y -pattern_type glob -i "$1/*.png" "${@:2}" -pix_fmt yuv420p "$work/clean.y4m"
	"$denoise" addnoise -sigma 20 "$work/clean.y4m" "$work/noisy.y4m"
}

# timed COMMAND... prints CPU seconds, wall seconds and peak kilobytes.
timed() {
	command time -o "$work/time" -f '%U %S %e %M' "$@"
	awk '{ print $1 + $2, $3, $4 }' "$work/time"
}

# scored COMMAND... prints the PSNR of out.y4m, and the CPU seconds.
scored() {
	local cost
	cost=$(timed "$@")
	echo "$("$denoise" compare "$work/clean.y4m" "$work/out.y4m" | awk '/PSNR/ { print $2 }') ${cost%% *}"
}

# peer NAME PATTERN STRENGTH... tries the filter with each strength in place of the @.
peer() {
	for strength in "${@:3}"; do
		echo "$(scored ffmpeg -v error -nostdin -y -i "$work/noisy.y4m" -vf "$1=${2//@/$strength}" "$work/out.y4m") $1 ($strength)"
	done | sort -rn | sed -n 1p
}

peers() {
	for clip; do
		film "$clip"
		echo "$clip: dB, CPU seconds, denoiser"
		for preset in fast balanced best; do
			echo "$(scored "$denoise" -preset $preset -sigma 20 -frames 0 "$work/noisy.y4m" "$work/out.y4m") $preset, frame by frame"
			echo "$(scored "$denoise" -preset $preset -sigma 20 "$work/noisy.y4m" "$work/out.y4m") $preset"
		done
		echo "$(scored "$denoise" "$work/noisy.y4m" "$work/out.y4m") balanced, with the noise estimated"
		peer fftdnoiz sigma=@:prev=1:next=1 20 30 45 65 100
		peer hqdn3d @:@:@:@ 20 30 45 65 100
		peer atadenoise 0a=0.3:1a=0.3:2a=0.3:0b=@:1b=@:2b=@:s=7 0.3 0.6 1.2 2.5 5
	done
}

speed() {
	local frames=${2:-48} presets=("${@:3}")
	((${#presets[@]})) || presets=(fast balanced best)
	film "$1" -vf loop=-1:1000,scale=1920:1080 -frames:v "$frames"
	for preset in "${presets[@]}"; do
		echo "$preset $(timed "$denoise" -preset "$preset" -frames 0 "$work/noisy.y4m" "$work/out.y4m")" \
			"$(timed "$denoise" -preset "$preset" "$work/noisy.y4m" "$work/out.y4m")"
	done | awk -v n="$frames" '{
		printf "%-9s %.2f frames a CPU second, %.2f a second, %.1f cores busy, %d MB, %.2f times the CPU time of -frames 0\n",
			$1, n / $5, n / $6, $5 / $6, $7 / 1000, $5 / $2
	}'
}

case ${1:-} in
peers | speed) "$@" ;;
*) sed -n '2,9s/^# \?//p' "$0" >&2 && exit 2 ;;
esac
