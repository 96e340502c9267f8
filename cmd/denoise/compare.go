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
pages of a stack count, as do all samples of two YUV4MPEG2 videos. Identical images have an infinite PSNR, which is null in JSON.`,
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

	both := reference.name + " and " + other.name
	if reference.Video != nil || other.Video != nil {
		score, err = compareVideos(reference, other)
		return score, inFile(both, err)
	}
	if a, b := len(reference.Pages), len(other.Pages); a != b {
		return score, fmt.Errorf("%s: the numbers of pages differ: %d and %d", both, a, b)
	}
	for page := range reference.Pages {
		a, err := reference.Decode(page)
		if err != nil {
			return score, inFile(reference.name, err)
		}
		b, err := other.Decode(page)
		if err != nil {
			return score, inFile(other.name, err)
		}
		if err := score.Add(a, b.Oriented(a.Meta.Orientation)); err != nil {
			return score, inFile(both, err)
		}
	}
	return score, nil
}

// compareVideos scores luma and chroma, each plane by its number of samples.
func compareVideos(reference, other *input) (score quality.Score, err error) {
	if reference.Video == nil || other.Video == nil {
		return score, errors.New("only one is video; convert the other with ffmpeg")
	}
	if a, b := reference.Video, other.Video; a.Sampling != b.Sampling {
		return score, fmt.Errorf("the samplings differ: %s and %s", a.Sampling, b.Sampling)
	}
	bits := max(reference.Video.Bits, other.Video.Bits)
	for frames := 0; ; frames++ {
		a, errA := reference.planes(frames)
		b, errB := other.planes(frames)
		switch {
		case errA != nil && errA != io.EOF:
			return score, fileError{reference.name, errA}
		case errB != nil && errB != io.EOF:
			return score, fileError{other.name, errB}
		case errA != errB:
			return score, fmt.Errorf("the numbers of frames differ: one ends after %d", frames)
		case errA != nil && frames == 0:
			return score, errors.New("they have no frames")
		case errA != nil:
			return score, nil
		}
		for p := range a {
			if err := score.Add(reference.Video.Widened(p, a[p], bits), other.Video.Widened(p, b[p], bits)); err != nil {
				return score, err
			}
		}
	}
}

// planes decodes the next frame of a video, whose number is given, into its luma and chroma.
func (in *input) planes(frame int) ([]*raster.Image, error) {
	var pages []raster.View
	for part := range in.Pages {
		m, err := in.Decode(frame*len(in.Pages) + part)
		if err != nil {
			return nil, err
		}
		pages = append(pages, m.View())
	}
	return in.Video.Join(pages), nil
}

// printJSON writes a report to standard output as one line of JSON.
func printJSON[T any](report T) error {
	text, err := json.Marshal(report)
	if err != nil {
		return err
	}
	return printText(string(text) + "\n")
}
