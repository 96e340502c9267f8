package planner

import (
	"fmt"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/filter/refine"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/patches"
)

// firstPass is the place of the first group pass among the steps. The pilot comes before it.
const firstPass = 1

// addFilters adds the stages of all that comes before the network.
func (b *builder) addFilters() error {
	b.deblotched = b.noisy
	if b.Coarse != nil {
		if err := b.deblotch(); err != nil {
			return err
		}
	}
	for i, step := range b.Steps {
		passName := fmt.Sprintf("group pass %d", i)
		var err error
		switch step := step.(type) {
		case preset.Pilot:
			err = b.addPilot("DCT and "+string(b.Penalty), step, b.deblotched, b.unitSpectra())
		case preset.Groups:
			err = b.addGroups(passName, step)
		case preset.Across:
			err = b.addAcross(passName, step, i == firstPass)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// deblotch takes from the noisy chroma what a pilot removes from a reduced copy.
func (b *builder) deblotch() error {
	reduced := b.list.Add(stage.ReduceChroma(b.noisy))
	if err := b.addPilot(stage.CoarseName, b.Coarse.Pilot, reduced, b.Coarse.Spectra); err != nil {
		return err
	}
	blotches := b.list.Add(stage.Difference(stage.CoarseName, reduced, b.list.Last()))
	b.deblotched = b.list.Add(stage.Deblotch(b.noisy, blotches))
	return nil
}

func (b *builder) addPilot(name string, p preset.Pilot, noisy *schedule.Stage, spectra []noise.Spectrum) error {
	pilot, err := stage.Pilot(noisy, stage.PilotOptions{
		Name: name, Penalty: b.Penalty.Kind(), Lambda: p.Lambda, Spectra: spectra,
		Patches: patches.Options{Size: p.Size, Stride: p.Stride, Weighted: p.Weighted, Taper: p.Taper, Workers: b.workers},
	})
	if err != nil {
		return err
	}
	b.list.Add(pilot)
	return nil
}

func (b *builder) addGroups(name string, pass preset.Groups) error {
	pass.Workers = b.workers
	sums, err := stage.Groups(name, b.deblotched, b.list.Last(), b.unitSpectra(), refine.Options(pass))
	if err != nil {
		return err
	}
	b.list.Add(stage.Average(b.list.Add(sums)))
	return nil
}

// addAcross adds a pass across frames. The first averages faint flashes away. They are put back
// into its result, which guides the next pass to keep them.
func (b *builder) addAcross(name string, pass preset.Across, isFirst bool) error {
	pass.Workers = b.workers
	guide := b.list.Last()
	reduced := b.list.Add(stage.ReduceLuma(name, guide))
	sums, err := stage.Across(b.deblotched, guide, reduced, stage.AcrossOptions{
		Options: refine.Options(pass.Groups), Frames: pass.Frames,
		Manner: refine.Manner{KeepFlashes: !isFirst, Hasty: pass.Hasty}, Rests: pass.Hasty && b.Odd,
		Spectra: b.unitSpectra(), Units: b.Units,
	})
	if err != nil {
		return err
	}
	estimate := b.list.Add(stage.Average(b.list.Add(sums)))
	if isFirst {
		b.list.Add(stage.RestoreFlashes(b.deblotched, estimate, b.unitSpectra()))
	}
	return nil
}

// networkInput returns the noisy planes that the network is given. In a sequence they are those
// that the passes have kept, so that no others must wait with them.
func (b *builder) networkInput() *schedule.Stage {
	if b.Network.Across {
		return b.deblotched
	}
	return b.noisy
}

func (b *builder) addNetwork() {
	options := b.Network.NetworkOptions
	options.Workers = b.workers
	estimate := b.list.Last()
	corrected := b.list.Add(stage.Network(b.networkInput(), estimate, options))
	if b.Network.Temper != nil {
		b.list.Add(stage.Temper(estimate, corrected, *b.Network.Temper))
	}
	if b.Network.KeepLight {
		noDrift := func(int, float32) (_, _ float32) { return 0, 0 }
		b.holdTo(b.deblotched, nil, noDrift)
	}
}
