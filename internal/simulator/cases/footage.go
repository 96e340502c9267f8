package cases

import (
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/floats"

	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// A Clip is a scene in motion, the chain that spoils each frame, and the codec that stores them.
type Clip struct {
	sim.Chain
	Frames []sim.Picture // in RGB
	Codec  sim.VideoCodec
	Kind   Kind
}

// filmed lists the kinds of noise that video cameras and film have, the commoner ones more often.
var filmed = []string{"none", "none", "white", "white", "grain", "grain", "grain", "grain", "grain", "uneven", "camera", "camera", "dim light"}

// DrawClip returns a square clip. Without photographs, every scene is drawn.
func DrawClip(rng *rand.Rand, side, frames int, photographs scene.Photographs) Clip {
	const (
		margin       = 48   // of a scene, for the camera to move in
		mostSeverity = 0.75 // nobody films in heavier noise
		softShare    = 0.65 // lenses, motion and scaling leave few videos as sharp as a photograph
		filmShare    = 0.5  // of the grain
	)
	c := Case{Kind: Named(filmed[rng.IntN(len(filmed))]), Severity: mostSeverity * rng.Float64()}
	ground, figure := c.drawScene(rng, side+margin, photographs), c.drawScene(rng, side+margin, photographs)
	if sim.Chance(rng, softShare) {
		radius := sim.Uniform(rng, 0.4, 1.2)
		ground, figure = sim.Blur(radius, radius).Of(ground), sim.Blur(radius, radius).Of(figure)
	}
	clip := Clip{Kind: c.Kind, Codec: anyCodec(rng), Frames: scene.AnyMotion(rng).Film(ground, figure, side, frames)}
	clip.Chain = c.Kind.Chain(rng, c.Severity, clip.Frames[0])
	if c.Kind.Name == "grain" && sim.Chance(rng, filmShare) {
		clip.Chain = filmGrain(rng, c.Severity)
	}
	return clip
}

// filmGrain is fine in luma, and fainter and coarser in chroma.
func filmGrain(rng *rand.Rand, severity float64) sim.Chain {
	fine, coarse := sim.Uniform(rng, 0.4, 1.2), sim.LogUniform(rng, 1, 3.5)
	luma := sim.Noise{Sigma: ramp(2, 25, severity), Spread: sim.Blur(fine, fine), Shared: true}
	chroma := sim.Noise{Sigma: luma.Sigma * sim.LogUniform(rng, 0.4, 2), Spread: sim.Blur(coarse, coarse), Colour: sim.Saturation(1)}
	for c, row := range sim.Saturation(0) {
		floats.Sub(chroma.Colour[c], row)
	}
	return sim.Chain{luma.Link(), chroma.Link()}
}

// anyCodec draws one, at a quality from a camera's best to that of a video on the web.
func anyCodec(rng *rand.Rand) sim.VideoCodec {
	between := func(finest, coarsest float64) string { return strconv.Itoa(int(sim.Uniform(rng, finest, coarsest+1))) }
	switch share := rng.Float64(); {
	case share < 0.42:
		return sim.VideoCodec{"-c:v", "libx264", "-crf", between(14, 31)}
	case share < 0.6: // as in a camera, which has no time to look ahead
		return sim.VideoCodec{"-c:v", "libx264", "-preset", "superfast", "-bf", "0", "-crf", between(16, 31)}
	case share < 0.72:
		return sim.VideoCodec{"-c:v", "libx265", "-preset", "veryfast", "-x265-params", "log-level=none:pools=none", "-crf", between(14, 30)}
	case share < 0.78:
		return sim.VideoCodec{"-c:v", "libvpx-vp9", "-deadline", "realtime", "-cpu-used", "6", "-b:v", "0", "-crf", between(15, 40)}
	case share < 0.92:
		return sim.VideoCodec{"-c:v", "mpeg2video", "-bf", between(0, 2), "-q:v", between(2, 9)}
	case share < 0.96:
		return sim.VideoCodec{"-c:v", "mpeg4", "-q:v", between(2, 8)}
	}
	return sim.VideoCodec{"-c:v", "mpeg2video", "-g", "1", "-q:v", between(2, 9)} // each frame by itself, as in DV and ProRes
}
