package imageio

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestRowsAreWholeAndDistinct(t *testing.T) {
	for _, r := range table {
		for _, suffix := range strings.Fields(r.suffixes) {
			if other := withSuffix(suffix).name; other != r.name {
				t.Errorf("%v and %v both end in .%s", other, r.name, suffix)
			}
		}
		if r.matches != nil && (r.open == nil) == (r.refusal == nil) {
			t.Errorf("%v must be either read or refused", r.name)
		}
		if r.open != nil && r.name.Output().row().encoder == nil {
			t.Errorf("%v has nothing to be written as", r.name)
		}
	}
}

func TestSamplesOfVideoDoNotPassForASignature(t *testing.T) {
	stream := "YUV4MPEG2 W200 H1 Cmono\nFRAME\n.." + strings.Repeat("DICM", 50)
	if _, err := open([]byte(stream)); err != ErrVideo {
		t.Errorf("error %v", err)
	}
}

// A program stands for an outside one, and notes how it is ended.
type program struct {
	ctx    context.Context
	events []string
}

var errExit = errors.New("exit status 1")

func (p *program) open(ctx context.Context, _ codec.Input) (*codec.File, error) {
	l := raster.Layout{Width: 2, Height: 2}
	file := codec.OnePage(l, func() (*raster.Image, error) { return raster.New(l), ctx.Err() })
	file.Close = func() { p.events = append(p.events, "closed") }
	return file, nil
}

func (p *program) encoder(ctx context.Context, _ io.Writer, _ []raster.Layout, _ codec.Options) (codec.Encoder, error) {
	p.ctx = ctx
	return p, nil
}

func (p *program) Page(raster.View) error { return nil }

func (p *program) Close() error {
	if p.ctx.Err() != nil {
		p.events = append(p.events, "killed")
	} else {
		p.events = append(p.events, "awaited")
	}
	return errExit
}

func TestARowCanRunAnOutsideProgram(t *testing.T) {
	p := new(program)
	defer func(old []row) { table = old }(table)
	table = append(slices.Clone(table), row{name: "Outside", suffixes: "out", matches: at(0, "outside"), open: p.open, encoder: p.encoder, features: gray})
	in := codec.Input{File: io.NewSectionReader(strings.NewReader("outside"), 0, 7)}
	opts := EncodeOptions{Format: it.Must(FormatOf("a.out"))}

	reading, stopReading := context.WithCancel(t.Context())
	r := it.Must(OpenInput(reading, in))
	if err := Convert(t.Context(), io.Discard, r, opts, nil); err != errExit {
		t.Errorf("the writer's exit gave %v", err)
	}
	stopReading()
	if err := Convert(t.Context(), io.Discard, r, opts, nil); err == nil || err == errExit {
		t.Errorf("a cancelled reader gave %v", err)
	}
	r.Close()
	in.MaxPixels = 3
	if _, err := OpenInput(t.Context(), in); err == nil {
		t.Error("4 pixels passed a limit of 3")
	}
	if want := []string{"awaited", "killed", "closed", "closed"}; !slices.Equal(p.events, want) {
		t.Errorf("the programs were %q, want %q", p.events, want)
	}
}
