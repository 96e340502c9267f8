package main

import (
	"encoding/json"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/quality"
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
pages of a stack count. Identical images have an infinite PSNR, which is null in JSON.`,
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "json", Category: groupGeneral, Usage: "print psnr, ssim and mse as JSON"},
			maxPixelsFlag(&maxPixels),
		},
		Action: func(c *cli.Context) error {
			args, err := operands(c, "REFERENCE", "IMAGE")
			if err != nil {
				return err
			}
			score, err := compareFiles(args[0], args[1], maxPixels)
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

func compareFiles(referencePath, imagePath string, maxPixels int64) (score quality.Score, err error) {
	if referencePath == "-" && imagePath == "-" {
		return score, usagef("only one of REFERENCE and IMAGE can be standard input")
	}
	reference, err := openInput(referencePath, maxPixels)
	if err != nil {
		return score, err
	}
	defer reference.close()
	other, err := openInput(imagePath, maxPixels)
	if err != nil {
		return score, err
	}
	defer other.close()

	both := reference.name + " and " + other.name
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

// printJSON writes a report to standard output as one line of JSON.
func printJSON[T any](report T) error {
	text, err := json.Marshal(report)
	if err != nil {
		return err
	}
	return printText(string(text) + "\n")
}
