package refine

import "github.com/denoise/denoise/internal/compute/kernel"

// shortcuts spare the ridge filter most of its work where the patches of a group differ
// little. Each is taken below a contrast: the trace of G = XXᵀ/a, which no eigenvalue exceeds.
// The filter keeps the share λ/(1+λ) of the part of Y that belongs to an eigenvalue λ.
//
// Both keep less than that where λ is small. There the guide shows mostly its own errors, so
// they cost next to no quality. The limits were chosen on the tuning images and the real pairs.
type shortcuts struct {
	flat  float32 // every patch becomes the mean of the group
	faint float32 // the system is inverted roughly
}

// Luma has the finer texture, and so the lower limits.
var (
	lumaShortcuts   = shortcuts{flat: 0.4, faint: 5}
	chromaShortcuts = shortcuts{flat: 1.6, faint: 12}
)

// shortcutsFor returns those of a channel. The first is luma.
func (o *Options) shortcutsFor(channel int) shortcuts {
	switch {
	case o.Exact:
		return shortcuts{}
	case channel == 0:
		return lumaShortcuts
	}
	return chromaShortcuts
}

// contrast returns that of the guide, once ridge has centred and scaled it.
func (g *group) contrast() float32 {
	kernel.ColumnEnergy(g.energies, g.guide, g.count)
	return kernel.Sum(g.energies)
}
