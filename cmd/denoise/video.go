package main

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"io"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio/y4m"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/tools/inpaint"
)

// A videoPart is luma, Cb or Cr, or one field of them, on its way through time.
type videoPart struct {
	y4m.Part
	pipeline.Sequence
	mask *inpaint.Mask

	frames chan *raster.Image
	done   chan pipeline.Result
}

// video denoises YUV4MPEG2. Reading, each part and writing run side by side, so that
// neither the programs at the ends of the pipe nor the CPUs wait.
func (d *denoiser) video(ctx context.Context, in *input, w io.Writer, slot *batch.Slot) error {
	header, err := d.videoHeader(in)
	if err != nil {
		return err
	}
	if err := d.reserve(ctx, slot, in.video.FrameBytes(), true); err != nil {
		return err
	}
	parts, err := d.videoParts(in, slot.Workers())
	if err != nil {
		return err
	}
	if err := header.Encode(w); err != nil {
		return err
	}
	log := newFileLog(in)
	stderr.Detailf("%s: YUV4MPEG2, %v", in.name, in.video.Header)

	// The frames that are read and not yet written. With less room than a part needs before
	// its first result, nothing would move; with more, a slow reader of the output costs memory.
	const spare = 2
	room := parts[0].Delay() + spare
	frames := make(chan y4m.Frame, room)
	for _, p := range parts {
		p.frames, p.done = make(chan *raster.Image, 1), make(chan pipeline.Result, room+spare)
	}
	group, ctx := errgroup.WithContext(ctx)
	var damage error // the frames before it still go out
	go func() {      // nothing waits for it, since a pipe may stay silent after a failure
		damage = guard(func() error { return readVideo(ctx, in.video, frames, parts) })
		close(frames)
		for _, p := range parts {
			close(p.frames)
		}
	}()
	for _, p := range parts {
		group.Go(func() error { return guard(func() error { return p.run(ctx, in.video.Header, header.Bits) }) })
	}
	group.Go(func() error {
		for number := 0; ; number++ {
			f, ok := receive(ctx, frames)
			if !ok {
				return ctx.Err()
			}
			var say remarks
			for _, p := range parts {
				result, ok := receive(ctx, p.done)
				if !ok {
					return ctx.Err()
				}
				f.Put(p.Part, result.Image)
				say.addPart(p.Part, result.Report, d.options, in.video.Planes()[0])
			}
			if err := f.Encode(w); err != nil {
				return err
			}
			log.tell(number, say)
			log.frames++
			slot.AddFrame(in.videoFraction(number + 1))
		}
	})
	if err := group.Wait(); err != nil {
		return err
	}
	if damage == nil {
		log.finish()
	}
	return damage
}

// receive reports false if the channel is closed or the context done.
func receive[T any](ctx context.Context, c <-chan T) (v T, ok bool) {
	select {
	case v, ok = <-c:
	case <-ctx.Done():
	}
	return v, ok
}

// send reports false if the context is done.
func send[T any](ctx context.Context, c chan<- T, v T) bool {
	select {
	case c <- v:
		return true
	case <-ctx.Done():
		return false
	}
}

func readVideo(ctx context.Context, r *y4m.Reader, frames chan<- y4m.Frame, parts []*videoPart) error {
	for {
		f, err := r.Next()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		for _, p := range parts {
			send(ctx, p.frames, f.Take(p.Part))
		}
		if !send(ctx, frames, f) {
			return ctx.Err()
		}
	}
}

// videoHeader returns the header of the output.
func (d *denoiser) videoHeader(in *input) (y4m.Header, error) {
	depth := d.options.Depth
	bits, err := strconv.Atoi(cmp.Or(string(depth), strconv.Itoa(in.video.Bits)))
	if err != nil {
		return y4m.Header{}, usagef("-depth %s: YUV4MPEG2 holds no floats; give -depth 8 or 16", depth)
	}
	header, err := in.video.WithBits(bits)
	if err != nil {
		return header, usagef("-depth %s: %w", depth, err)
	}
	return header, nil
}

func (d *denoiser) videoParts(in *input, workers int) (parts []*videoPart, err error) {
	mask := d.sequenceMask(raster.Upright)
	if mask != nil {
		if err := mask.Fits(in.video.Width, in.video.Height); err != nil {
			return nil, err
		}
	}
	for _, part := range in.video.Parts() {
		p := &videoPart{Part: part, Sequence: d.sequence(true, workers)}
		if part.Plane > 0 {
			p.Strength, p.CheckSigma = p.Strength*p.Chroma, false
		}
		if mask != nil {
			p.mask = mask.Mapped(part.Width, part.Height, func(x, y int) image.Point {
				if y%part.Fields != part.Field {
					return image.Pt(-1, -1)
				}
				return image.Pt(x>>part.Across, y/part.Fields>>part.Down)
			})
		}
		parts = append(parts, p)
	}
	return parts, nil
}

// run takes the part's frames through its sequence, to samples of so many bits.
func (p *videoPart) run(ctx context.Context, h y4m.Header, bits int) error {
	sigma := p.Sigma.Value
	for more := true; more; {
		var m *raster.Image
		var err error
		if m, more = receive(ctx, p.frames); more {
			var gain float64
			if m, gain = h.ForBits(p.Plane, m, bits); p.Sigma.DN {
				p.Sigma.Value = sigma * gain
			}
			err = push(ctx, &p.Sequence, m, p.mask, false)
		} else {
			err = p.End(ctx)
		}
		if err != nil {
			return err
		}
		for _, result := range p.Results() {
			send(ctx, p.done, result)
		}
	}
	return ctx.Err()
}

// addPart adds what there is to say of a part of a frame. Chroma is often blank, and always has few
// levels, so luma alone may warn.
func (say *remarks) addPart(p y4m.Part, r pipeline.Report, o pipeline.Options, l raster.Layout) {
	r.Loss = page.Loss{}
	own, name := remarksOn(r, o, l), [...]string{"Y", "Cb", "Cr"}[p.Plane]
	if p.Fields > 1 {
		name += fmt.Sprintf(", field %d", p.Field+1)
	}
	if p.Plane == 0 && p.Field == 0 {
		say.warnings, own.warnings = own.warnings, nil
	}
	for _, detail := range slices.Concat(own.details, own.warnings) {
		say.details = append(say.details, name+": "+detail)
	}
}
