// Beforeafter sets the noisy sample and its denoised version side by side, each
// over two enlarged details.
package main

import (
	"bytes"
	"fmt"
	"image"
	"log"
	"os"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/tools/quality"
	"github.com/denoise/denoise/internal/tools/sketch"
)

const (
	width, height = 512, 384 // of the sample
	gap, heading  = 8, 40
	zoom          = 3
	detailWidth   = (width - gap) / 2
	detailHeight  = 168
)

// details are the top left corners of the enlarged parts.
var details = []image.Point{{X: 108, Y: 178}, {X: 262, Y: 56}}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 5 {
		log.Fatal("usage: beforeafter CLEAN NOISY DENOISED OUT")
	}
	if err := compose(os.Args[1], os.Args[2], os.Args[3], os.Args[4]); err != nil {
		log.Fatal(err)
	}
}

func compose(clean, noisy, denoised, out string) error {
	sheet := sketch.New(2*width+3*gap, heading+height+detailHeight+2*gap)
	if err := column(sheet, gap, "Before", clean, noisy); err != nil {
		return err
	}
	if err := column(sheet, width+2*gap, "After", clean, denoised); err != nil {
		return err
	}
	var file bytes.Buffer
	if err := imageio.Encode(&file, sheet.Image(), imageio.EncodeOptions{Format: imageio.PNG}); err != nil {
		return err
	}
	return os.WriteFile(out, file.Bytes(), 0o666)
}

// column draws the picture at path, with its PSNR against the one at cleanPath.
func column(sheet *sketch.Sheet, left int, title, cleanPath, path string) error {
	clean, err := imageio.ReadFile(cleanPath)
	if err != nil {
		return err
	}
	m, err := imageio.ReadFile(path)
	if err != nil {
		return err
	}
	mse, err := quality.MSE(clean, m)
	if err != nil {
		return err
	}
	score := fmt.Sprintf("PSNR %.1f dB", quality.PSNR(mse))
	sheet.Text(sheet.Heading, image.Pt(left, 10), title)
	sheet.Text(sheet.Body, image.Pt(left+sheet.Heading.Width(title)+2*gap, 14), score)

	picture := sketch.RGBA(m)
	sheet.Picture(image.Rect(left, heading, left+width, heading+height), picture)
	box := image.Rect(0, 0, detailWidth, detailHeight)
	for i, corner := range details {
		part := image.Rectangle{Min: corner, Max: corner.Add(box.Size().Div(zoom))}
		sheet.Picture(box.Add(image.Pt(left+i*(detailWidth+gap), heading+height+gap)), picture.SubImage(part))
	}
	return nil
}
