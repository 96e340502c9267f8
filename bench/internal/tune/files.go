package main

import "github.com/denoise/denoise/bench/internal/generated"

// The files that this command writes.
var (
	presetsFile = generated.File{
		Path: "internal/engine/preset/tuned.go", Command: "scripts/tune.sh", Variable: "tuned",
		Digits: map[string]int{"Lambda": 5}, // the paper's lambdas lie on a fine grid
	}
	framesFile = generated.File{
		Path: "internal/engine/preset/across_tuned.go", Command: "scripts/tune.sh -frames", Variable: "tunedAcross",
	}
	maskFile = generated.File{
		Path: "internal/tools/inpaint/tuned.go", Command: "scripts/tune.sh -mask", Variable: "tuned",
	}
	calibrationFile = generated.File{
		Path: "internal/engine/preset/calibrated.go", Command: "scripts/tune.sh -real", Variable: "PhotonTrust",
		Doc: "PhotonTrust is for white noise that grows with brightness.",
	}
)
