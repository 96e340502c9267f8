package main

import (
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestFarSigmaNamesBothUnits(t *testing.T) {
	deep := raster.Layout{Type: raster.Uint16}
	for want, got := range map[string]string{
		"-sigma 90 is far from the noise found, 2; leave -sigma out": farSigma(pipeline.Sigma{Value: 90}, 2, raster.Layout{}),
		"in the file's own values that is -sigma 514dn":              farSigma(pipeline.Sigma{Value: 90}, 2, deep),
		"-sigma 3dn is far from the noise found, 514dn; without dn":  farSigma(pipeline.Sigma{Value: 3, DN: true}, 2, deep),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func TestAnUnsureEstimateIsWarnedOf(t *testing.T) {
	for _, unsure := range []bool{false, true} {
		model := &noise.Model{Spectra: []noise.Spectrum{noise.White(1)}, Unsure: unsure}
		warnings := remarksOn(pipeline.Report{Noise: model}, pipeline.Defaults(), raster.Layout{}).warnings
		if warned := strings.Contains(strings.Join(warnings, ""), "give -sigma"); warned != unsure {
			t.Errorf("unsure is %t, and the warnings are %q", unsure, warnings)
		}
	}
}
