// Beforeafter takes a picture with the simulated camera, and sets it beside what the denoiser
// makes of it with no flags, each over two enlarged details.
package main

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"log"
	"os"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/quality"
	"github.com/denoise/denoise/internal/tools/sketch"
)

const (
	width, height = 512, 384 // of the sample
	gap, heading  = 8, 40
	zoom          = 3
	detailWidth   = (width - gap) / 2
	detailHeight  = 168

	photons = 60 // at white, as in a phone at dusk
)

// details are the top left corners of the enlarged parts.
var details = []image.Point{{X: 108, Y: 178}, {X: 262, Y: 56}}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: beforeafter SCENE OUT")
	}
	if err := compose(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func compose(scenePath, out string) error {
	m, err := imageio.ReadFile(scenePath)
	if err != nil {
		return err
	}
	camera, scene := simulator.Camera(photons), simulator.Of(m)
	truth, shot := camera.Truth(scene).Page(raster.Uint8), camera.Shoot(scene, 1).Page(raster.Uint8)

	sheet := sketch.New(2*width+3*gap, heading+height+detailHeight+2*gap)
	if err := column(sheet, gap, "Before", truth, shot); err != nil {
		return err
	}
	if _, err := pipeline.DenoisePage(context.Background(), shot, pipeline.Defaults()); err != nil {
		return err
	}
	if err := column(sheet, width+2*gap, "After", truth, shot); err != nil {
		return err
	}
	var file bytes.Buffer
	if err := imageio.Encode(&file, sheet.Image(), imageio.EncodeOptions{Format: imageio.PNG}); err != nil {
		return err
	}
	return os.WriteFile(out, file.Bytes(), 0o666)
}

// column draws a picture, with its PSNR against the truth.
func column(sheet *sketch.Sheet, left int, title string, truth, m *raster.Image) error {
	mse, err := quality.MSE(truth, m)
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
