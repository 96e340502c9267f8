package main

import (
	"context"
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/tools/inpaint"
)

// framesUnset stands for -frames when it is not given.
const framesUnset = -1

// framesFlag sets p to framesUnset and returns the flag that changes it.
func framesFlag(p *int, usage, byDefault string) cli.Flag {
	f := withDefault(intFlag(p, "frames", 0, preset.MostFrames, usage), byDefault)
	*p, f.Category = framesUnset, groupMethod
	return f
}

// checkFrames refuses -frames for the published method.
func checkFrames(frames int, name preset.Name) error {
	if frames > 0 && name == preset.Paper {
		return usagef("-frames: the published method takes one picture at a time; add -preset fast, balanced or best")
	}
	return nil
}

// sequence returns an empty sequence as the flags describe it.
func (d *denoiser) sequence(video bool) pipeline.Sequence {
	s := pipeline.Sequence{Options: d.options, Frames: max(d.frames, 0)}
	if video && d.frames == framesUnset {
		s.Frames = s.Preset.Frames()
	}
	return s
}

// reserve waits for the memory of a sequence whose frames have so many samples.
func (d *denoiser) reserve(ctx context.Context, slot *batch.Slot, samples int64, video bool) error {
	const floatCopies = 3 // of each frame that it holds, roughly
	s := d.sequence(video)
	samples *= floatCopies * int64(s.Held())
	expectSamples(samples)
	return slot.Reserve(ctx, samples)
}

// sequenceMask returns -mask for pages that are stored in the given orientation, or nil.
func (d *denoiser) sequenceMask(o raster.Orientation) *inpaint.Mask {
	if d.mask == nil {
		return nil
	}
	mask := inpaint.NewMask(d.mask.Oriented(o))
	if mask.IsEmpty() {
		d.emptyMask.Do(func() { stderr.Warnf("%s", emptyMask) })
	}
	return mask
}

// frameRate says how many frames have been done since start, and how fast.
func frameRate(frames int, start time.Time) string {
	return fmt.Sprintf("%d frames, %.1f frames/s", frames, float64(frames)/max(time.Since(start), time.Millisecond).Seconds())
}
