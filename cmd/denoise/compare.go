package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/tools/quality"
)

func compareCommand() *cli.Command {
	var maxPixels int64
	return &cli.Command{
		Name:      "compare",
		Usage:     "print the PSNR and SSIM of an image against a reference",
		ArgsUsage: "REFERENCE IMAGE",
		Description: `  denoise compare clean.png result.png
  denoise noisy.png - | denoise compare -json clean.png -

Both images are put on the 0-255 scale, so their depths and formats may differ. Alpha is ignored, and all the
pages of a stack count, as do all samples of two videos. Identical images have an infinite PSNR, which is null in JSON.`,
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "json", Category: groupGeneral, Usage: "print psnr, ssim and mse as JSON"},
			maxPixelsFlag(&maxPixels),
		},
		Action: func(c *cli.Context) error {
			args, err := operands(c, "REFERENCE", "IMAGE")
			if err != nil {
				return err
			}
			score, err := compareFiles(c.Context, args[0], args[1], maxPixels)
			if err != nil {
				return err
			}
			if c.Bool("json") {
				return printJSON(score)
			}
			return printText(fmt.Sprintf("PSNR %.2f dB\nSSIM %.4f\n", score.PSNR, score.SSIM))
		},
	}
}

func compareFiles(ctx context.Context, referencePath, imagePath string, maxPixels int64) (score quality.Score, err error) {
	if referencePath == "-" && imagePath == "-" {
		return score, usagef("only one of REFERENCE and IMAGE can be standard input")
	}
	reference, err := openInput(ctx, referencePath, maxPixels)
	if err != nil {
		return score, err
	}
	defer reference.close()
	other, err := openInput(ctx, imagePath, maxPixels)
	if err != nil {
		return score, err
	}
	defer other.close()

	err = checkComparable(reference, other)
	if err == nil {
		score, err = compareInputs(reference, other)
	}
	return score, inFile(reference.name+" and "+other.name, err)
}

func checkComparable(a, b *input) error {
	switch {
	case (a.Video == nil) != (b.Video == nil):
		return errors.New("only one is video; convert the other with ffmpeg")
	case a.Format.IsRaw() != b.Format.IsRaw():
		return errors.New("only one is a raw file; develop it first, for example with darktable")
	case a.Video != nil && a.Video.Sampling != b.Video.Sampling:
		return fmt.Errorf("the samplings differ: %s and %s", a.Video.Sampling, b.Video.Sampling)
	case a.Video == nil && len(a.Pages) != len(b.Pages):
		return fmt.Errorf("the numbers of pages differ: %d and %d", len(a.Pages), len(b.Pages))
	}
	return nil
}

// compareInputs scores each page or plane by its number of samples.
func compareInputs(reference, other *input) (score quality.Score, err error) {
	for frame := 0; ; frame++ {
		a, errA := reference.toCompare(frame, other)
		b, errB := other.toCompare(frame, reference)
		switch {
		case errA != nil && errA != io.EOF:
			return score, fileError{reference.name, errA}
		case errB != nil && errB != io.EOF:
			return score, fileError{other.name, errB}
		case errA != errB:
			return score, fmt.Errorf("the numbers of frames differ: one ends after %d", frame)
		case errA != nil && frame == 0:
			return score, errors.New("they have no frames")
		case errA != nil:
			return score, nil
		}
		for i := range a {
			if err := score.Add(a[i], b[i].Oriented(a[i].Meta.Orientation)); err != nil {
				return score, err
			}
		}
	}
}

// toCompare decodes one page of an image, or the luma and chroma of the next frame of a video,
// with no fewer bits than the other has. It returns io.EOF after the last.
func (in *input) toCompare(frame int, other *input) ([]*raster.Image, error) {
	if in.Video == nil {
		if frame == len(in.Pages) {
			return nil, io.EOF
		}
		m, err := in.Decode(frame)
		return []*raster.Image{m}, err
	}
	var parts []raster.View
	for part := range in.Pages {
		m, err := in.Decode(frame*len(in.Pages) + part)
		if err != nil {
			return nil, err
		}
		parts = append(parts, m.View())
	}
	planes := in.Video.Join(parts)
	for p, plane := range planes {
		planes[p] = in.Video.Widened(p, plane, max(in.Video.Bits, other.Video.Bits))
	}
	return planes, nil
}

// printJSON writes a report to standard output as one line of JSON.
func printJSON[T any](report T) error {
	text, err := json.Marshal(report)
	if err != nil {
		return err
	}
	return printText(string(text) + "\n")
}
