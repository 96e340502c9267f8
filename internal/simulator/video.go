package simulator

import (
	"context"
	"fmt"
	"image"
	"io"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/program"
)

// FFmpeg is the program that has the video codecs.
var FFmpeg = program.Program{Name: "ffmpeg", Install: "install ffmpeg"}

// A VideoCodec is the arguments with which ffmpeg encodes a clip.
//
// It is no Link, since what it does to a frame depends on the others: it flattens some blocks,
// and copies others with their noise from frame to frame.
type VideoCodec []string

// Uncompressed only converts a clip to 4:2:0.
var Uncompressed = VideoCodec{"-c:v", "rawvideo"}

// A VideoFrame is one that has been decoded, as its planes and as a player shows it.
type VideoFrame struct {
	Luma   Picture
	Chroma Picture // Cb and Cr, at half the resolution
	RGB    Picture
}

// codecBlock is the side of a codec's blocks, or a part of it.
const codecBlock = 16

// Shots encodes two shots of each frame of an RGB clip, whose sides are even, and decodes them
// again. The second lies elsewhere on the grid of blocks, so the two differ by what the codec
// adds, and not by the detail that it loses.
func (v VideoCodec) Shots(ctx context.Context, clip [][2]Picture) ([][2]VideoFrame, error) {
	const offGrid = 6 // even, to keep chroma's samples, and no multiple of a transform's side
	size := image.Pt(clip[0][0].Width, clip[0][0].Height)
	second := image.Pt((size.X/codecBlock+1)*codecBlock+offGrid, offGrid)
	whole := second.Add(size).Add(image.Pt(codecBlock-offGrid, codecBlock-offGrid))

	var pairs []Picture
	for _, shots := range clip {
		pair := shots[1].part(image.Rectangle{Max: whole}.Sub(second))
		first := shots[0].part(image.Rect(0, 0, second.X-offGrid, whole.Y))
		for c := range pair.Planes {
			for y := range whole.Y {
				copy(pair.Row(c, y), first.Row(c, y))
			}
		}
		pairs = append(pairs, pair)
	}
	decoded, err := v.Of(ctx, pairs)
	if err != nil {
		return nil, err
	}
	var shots [][2]VideoFrame
	for _, f := range decoded {
		own := image.Rectangle{Max: size}
		shots = append(shots, [2]VideoFrame{f.part(own), f.part(own.Add(second))})
	}
	return shots, nil
}

func (f VideoFrame) part(r image.Rectangle) VideoFrame {
	return VideoFrame{f.Luma.part(r), f.Chroma.part(image.Rectangle{r.Min.Div(2), r.Max.Div(2)}), f.RGB.part(r)}
}

// Of encodes an RGB clip, whose sides are even, in 8-bit 4:2:0, and decodes it again.
func (v VideoCodec) Of(ctx context.Context, clip []Picture) ([]VideoFrame, error) {
	folder, err := program.NewFolder()
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	width, height := clip[0].Width, clip[0].Height
	if err := folder.Write("in", func(w io.Writer) error { return writeGBR(w, clip) }); err != nil {
		return nil, err
	}

	quiet := []string{"-v", "error", "-nostdin", "-threads", "1"}
	raw := func(layout string, more ...string) []string {
		return append([]string{"-f", "rawvideo", "-pix_fmt", layout}, more...)
	}
	encode := slices.Concat(quiet, raw("gbrp", "-s", fmt.Sprintf("%dx%d", width, height), "-i", "in"),
		[]string{"-pix_fmt", "yuv420p", "-threads", "1"}, v, []string{"coded.mkv"})
	decode := slices.Concat(quiet, []string{"-i", "coded.mkv"}, raw("yuv420p", "planes"), raw("gbrp", "shown"))
	for _, args := range [][]string{encode, decode} {
		if err := folder.Run(ctx, FFmpeg, args...); err != nil {
			return nil, err
		}
	}

	frames := make([]VideoFrame, len(clip))
	var planes, shown []Picture
	for i := range frames {
		f := VideoFrame{New(width, height, 1), New(width/2, height/2, 2), New(width, height, 3)}
		frames[i] = f
		planes = append(planes, f.Luma, f.Chroma)
		shown = append(shown, inGBR(f.RGB))
	}
	if err := readPlanes(folder, "planes", planes); err != nil {
		return nil, err
	}
	return frames, readPlanes(folder, "shown", shown)
}

// inGBR returns the planes of an RGB picture in ffmpeg's order.
func inGBR(p Picture) Picture {
	p.Planes = [][]float64{p.Planes[1], p.Planes[2], p.Planes[0]}
	return p
}

func writeGBR(w io.Writer, clip []Picture) error {
	var samples []byte
	for _, p := range clip {
		for _, plane := range inGBR(p).Planes {
			for _, v := range plane {
				samples = append(samples, byte(min(max(math.Round(v), 0), White)))
			}
		}
	}
	_, err := w.Write(samples)
	return err
}

// readPlanes fills the pictures from a file with a byte for each of their samples.
func readPlanes(folder *program.Folder, name string, pictures []Picture) error {
	file, err := folder.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	for _, p := range pictures {
		samples := make([]byte, p.Width*p.Height)
		for _, plane := range p.Planes {
			if _, err := io.ReadFull(file, samples); err != nil {
				return fmt.Errorf("a frame is missing from what ffmpeg decoded: %w", err)
			}
			for i, v := range samples {
				plane[i] = float64(v)
			}
		}
	}
	return nil
}
