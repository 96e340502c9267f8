#!/bin/sh
# Makes images/before-after.png and docs/explain.png by running the denoiser on
# the sample. Run it after any change to the method or its parameters.
set -eu
cd "$(dirname "$0")/.."
go run ./images/internal/beforeafter images/clean.png images/before-after.png
go run ./cmd/denoise explain -sigma 25 -penalty phi -at 100,100 images/noisy.png docs/explain.png
