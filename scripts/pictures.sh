#!/bin/sh
# Makes images/before-after.png and docs/explain.png by running the denoiser on
# images/noisy.png. Run it after any change to the method or its parameters.
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/denoise" ./cmd/denoise
"$work/denoise" images/noisy.png "$work/denoised.png"
go run ./images/internal/beforeafter images/clean.png images/noisy.png "$work/denoised.png" images/before-after.png
"$work/denoise" explain -sigma 25 -penalty phi -at 100,100 images/noisy.png docs/explain.png
