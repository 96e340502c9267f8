package noise

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/frame"
)

// A plane holds the sampled blocks of one channel. The planes of an image have
// their blocks at the same places.
type plane []block

// reader reads blocks of a picture on the 0-255 scale.
type reader struct {
	*frame.Picture
	parts map[int]frame.Frame // by their side
}

func newReader(p *frame.Picture) *reader { return &reader{p, map[int]frame.Frame{}} }

// rounding returns the variance that storing a sample adds to it.
func (r *reader) rounding() float64 {
	if !r.Scale.Integer {
		return 0
	}
	return 1 / square(r.Scale.Step()) / 12
}

// read fills the top left n x n samples of one block a channel. It reports
// false if any pixel is not valid.
func (r *reader) read(dst []block, at image.Point, n int) bool {
	if !r.Valid.HasAll(image.Rect(0, 0, n, n).Add(at)) {
		return false
	}
	part, ok := r.parts[n]
	if !ok {
		part = frame.New(frame.Layout{Width: n, Height: n, Channels: r.Channels})
		r.parts[n] = part
	}
	r.ReadAt(part, at)
	for c := range dst {
		zero, unit := (r.Scale.Origin[c]-r.Scale.Black)/r.Scale.Step(), r.Scale.Unit/r.Scale.Step()
		for y := range n {
			for x, v := range part.Planes[c].Pix[y*n:][:n] {
				dst[c][y*side+x] = zero + unit*float64(v)
			}
		}
	}
	return true
}

// A sample is the blocks of an image that can tell something about its noise.
type sample struct {
	planes  []plane       // transformed
	at      []image.Point // of each block
	overlap float64       // how many blocks count as one independent block
	typical float64       // the median variance within a block
	holed   int           // blocks left out for transparent or missing pixels
}

// places returns about limit corners of n x n squares, spread evenly over an
// image but on no regular grid, which a pattern in the image might share.
func places(width, height, n, limit int) []image.Point {
	w, h := width-n+1, height-n+1
	if w < 1 || h < 1 {
		return nil
	}
	step := max(math.Sqrt(float64(w)*float64(h)/float64(limit)), 2)
	rows := min(max(int(float64(h)/step), 1), limit)
	columns := min(max(int(float64(w)/step), 1), limit/rows)
	rng := rand.New(rand.NewPCG(1, 2))
	pick := func(cell, cells, length int) int {
		from, to := int(int64(cell)*int64(length)/int64(cells)), int(int64(cell+1)*int64(length)/int64(cells))
		p := from + rng.IntN(min(to-from, max(int(step)/2, 2)))
		if p%side < 2 && p+2 < length { // a JPEG's own blocks look cleaner than they are
			p += 2
		}
		return p
	}
	at := make([]image.Point, 0, rows*columns)
	for i := range rows * columns {
		at = append(at, image.Pt(pick(i%columns, columns, w), pick(i/columns, rows, h)))
	}
	return at
}

// takeSample reads up to limit blocks. It leaves out those without noise by
// construction: blank areas and drawn graphics.
func takeSample(r *reader, limit int) *sample {
	at := places(r.Width, r.Height, side, limit)
	s := &sample{planes: make([]plane, len(r.Channels))}
	s.overlap = max(1, float64(len(at))*area/max(float64(r.Width)*float64(r.Height), 1))
	for c := range s.planes {
		s.planes[c] = make(plane, 0, len(at))
	}
	var looks []look
	blocks := make([]block, len(s.planes))
	for _, p := range at {
		if !r.read(blocks, p, side) {
			s.holed++
			continue
		}
		l := lookAt(blocks)
		if l.repeats == innerPixels {
			continue
		}
		for c := range blocks {
			blocks[c].transform()
			s.planes[c] = append(s.planes[c], blocks[c])
		}
		l.addPower(blocks, r.rounding())
		s.at, looks = append(s.at, p), append(looks, l)
	}
	if len(looks) > 0 {
		s.typical = looks[sortedBy(upTo(len(looks)), func(id int) float64 { return looks[id].variance })[len(looks)/2]].variance
		s.drop(findDrawn(looks, s.typical))
	}
	return s
}

func (s *sample) drop(unwanted []bool) {
	if !slices.Contains(unwanted, true) {
		return
	}
	for c, p := range s.planes {
		s.planes[c] = without(p, unwanted)
	}
	s.at = without(s.at, unwanted)
}

func without[T block | image.Point](all []T, unwanted []bool) []T {
	kept := all[:0]
	for i := range all {
		if !unwanted[i] {
			kept = append(kept, all[i])
		}
	}
	return kept
}

// toOpponent replaces the planes with their orthonormal DCT across channels.
func toOpponent(planes []plane) {
	n := len(planes)
	basis, mixed := dct.Basis(n), make([]block, n)
	for i := range planes[0] {
		for to := range mixed {
			floats.ScaleTo(mixed[to][:], basis[to*n], planes[0][i][:])
			for from := 1; from < n; from++ {
				floats.AddScaled(mixed[to][:], basis[to*n+from], planes[from][i][:])
			}
		}
		for c, p := range planes {
			p[i] = mixed[c]
		}
	}
}
