package main

import (
	"context"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/tools/inpaint"
)

// A videoSource has the pages of a video, with a sequence and a mask for each part of a frame.
type videoSource struct {
	*conversion
	bits      int // of the output's samples
	parts     []video.Part
	sequences []pipeline.Sequence
	masks     []*inpaint.Mask // each nil without -mask

	read   int   // pages
	damage error // ends the video early, so that the frames before it still go out

	writer *imageio.Writer
	say    remarks // on the frame that is being written
}

// video denoises each part of the frames as a sequence of its own.
func (c *conversion) video(ctx context.Context) error {
	if err := c.reserve(ctx, c.slot, c.in.Video.FrameBytes(), true); err != nil {
		return err
	}
	v, err := c.newVideoSource()
	if err != nil {
		return err
	}
	return imageio.Write(ctx, c.out, c.in.Reader, c.encodeOptions(), func(w *imageio.Writer) error {
		stderr.Detailf("%s: %v, %v", c.in.name, c.in.Format, c.in.Video)
		v.writer = w
		if err := drive(ctx, v.next, v.sequences...); err != nil {
			return err
		}
		return v.damage
	})
}

func (c *conversion) newVideoSource() (*videoSource, error) {
	header := c.in.Video
	bits, err := header.BitsAt(c.encoding.Depth)
	if err != nil {
		return nil, err
	}
	v := &videoSource{conversion: c, bits: bits, parts: header.Parts()}
	for _, part := range v.parts {
		s := c.sequence(true)
		s.Options = c.pageOptions()
		if s.Sigma.DN {
			s.Sigma.Value *= header.Gain(part.Plane, bits)
		}
		if part.Plane > 0 {
			s.Strength *= s.Chroma
			s.CheckSigma = false
		}
		v.sequences = append(v.sequences, s)
	}

	v.masks = make([]*inpaint.Mask, len(v.parts))
	mask := c.sequenceMask(header.Orientation)
	if mask == nil {
		return v, nil
	}
	if err := mask.Fits(header.Width, header.Height); err != nil {
		return nil, err
	}
	for i, part := range v.parts {
		v.masks[i] = mask.Mapped(part.Width, part.Height, part.SampleAt)
	}
	return v, nil
}

// next is a source.
func (v *videoSource) next(ctx context.Context) (task, error) {
	m, err := v.in.decodeUnlessDone(ctx, v.read)
	if err != nil {
		if err != io.EOF {
			v.damage = err
		}
		return task{}, io.EOF
	}
	i := v.read % len(v.parts)
	v.read++
	m = v.in.Video.ForBits(v.parts[i].Plane, m, v.bits)
	m.Meta.Storage.Video = true
	p, err := v.masks[i].Page(ctx, m, v.sequences[i].Options)
	return task{Page: p, done: func(r pipeline.Result) error { return v.write(i, r) }}, err
}

// write writes the i-th part of a frame, and after the last tells of them all.
func (v *videoSource) write(i int, r pipeline.Result) error {
	if err := v.writer.Page(r.Image); err != nil {
		return err
	}
	r.Loss = page.Loss{} // it would advise TIFF, and chroma always has few values
	own := remarksOn(r.Report, v.options, v.parts[0].Layout)
	if i == 0 { // chroma is often blank, so luma alone may warn
		v.say = remarks{warnings: own.warnings}
		own.warnings = nil
	}
	for _, detail := range slices.Concat(own.details, own.warnings) {
		v.say.details = append(v.say.details, v.parts[i].String()+": "+detail)
	}
	if i == len(v.parts)-1 {
		v.log.tell(v.log.frames, v.say)
		v.countFrame(v.in.Video.Length)
	}
	return nil
}
