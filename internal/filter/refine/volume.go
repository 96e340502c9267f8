package refine

import (
	"image"
	"slices"
	"sync"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/patches"
)

// patchDepth is the frames that a patch covers, if there are so many.
const patchDepth = 2

// A volume is a tile across frames: one worker's copy of all that a block of references
// can reach. The frames lie one after another in each buffer, each shifted by its motion.
type volume struct {
	Options
	Manner
	span       []Frame
	now, depth int

	matcher *matcher
	group   *group
	flashes *flashes // nil if they are not kept
	window  []float32
	offsets kernel.Offsets // of each frame of each patch of the group
	list    []int32        // the same
	weights []float32      // for each of them
	corners []image.Point  // of the search area in each frame
	later   []int32        // the keys of a patch's second frame

	rects         []image.Rectangle // the part of each frame that is held
	stride, layer int               // from row to row, and from frame to frame
	memory        *[]float32
	channels      []channel // the total of the first serves all
	likeness      []float32
}

// volumeMemory passes the buffers on from frame to frame.
var volumeMemory = sync.Pool{New: func() any { return new([]float32) }}

func newVolume(o Options, m Manner, span []Frame, now int) *volume {
	depth := min(patchDepth, len(span))
	starts, area := len(span)-depth+1, o.Width*o.Height
	v := &volume{
		Options: o, Manner: m, span: span, now: now, depth: depth,
		matcher: &matcher{Options: o, keys: make([]int32, starts*area), nearest: make([]int32, starts*area)},
		group:   newDeepGroup(o, depth), window: o.window(),
		list: make([]int32, depth*o.Group), weights: make([]float32, depth*o.Group),
		corners: make([]image.Point, starts), later: make([]int32, area),
		rects: make([]image.Rectangle, len(span)), channels: make([]channel, len(span[now].Noisy)),
		memory: volumeMemory.Get().(*[]float32),
	}
	if m.KeepFlashes {
		v.flashes = newFlashes(o, v.group, depth)
	}
	return v
}

func (v *volume) free() {
	if v != nil {
		volumeMemory.Put(v.memory)
	}
}

// filter sums the groups of some references that lie close together.
func (v *volume) filter(refs []image.Point) {
	var own image.Rectangle
	for _, ref := range refs {
		own = own.Union(image.Rect(0, 0, v.Size, v.Size).Add(ref))
	}
	wander := v.wander(v.Options)
	for t, shift := range tileShifts(v.span, v.now, own) {
		v.rects[t] = image.Rectangle{own.Min.Sub(wander), own.Max.Add(wander)}.Add(shift)
	}
	v.load()
	for _, ref := range refs {
		v.offsets.Set(v.match(ref.Sub(v.rects[v.now].Min)))
		for i := range v.channels {
			v.filterGroup(i, ref)
		}
	}
}

// filterGroup sums channel i of the group that has just been matched.
func (v *volume) filterGroup(i int, ref image.Point) {
	g, c := v.group, &v.channels[i]
	row := g.width / v.depth
	kernel.GatherPatches(g.guide, row, c.guide, v.stride, v.Size, &v.offsets)
	kernel.GatherPatches(g.estimate, row, c.noisy, v.stride, v.Size, &v.offsets)
	var variance []float32
	if v.Variance != nil {
		variance = v.Variance[i]
	}
	g.power, g.removal = v.power(i, ref.X, ref.Y), 1
	if i == 0 {
		g.removal += float32(v.Excess)
	}
	if v.Hasty {
		g.shortcuts = v.shortcutsFor(i)
	}
	if v.flashes != nil {
		v.flashes.emphasise(g.power * varianceOfDC(variance))
	}
	g.ridge()
	g.shrinkMean(variance)
	if i == 0 {
		for k, weight := range g.weights {
			v.weights[k*v.depth], v.weights[(k+1)*v.depth-1] = weight, weight
		}
	}
	kernel.ScatterPatches(c.sum, c.total, v.stride, v.Size, &v.offsets, g.estimate, row, v.weights, v.window)
}

// varianceOfDC returns the first of the variances of a patch's coefficients, which are nil for 1.
func varianceOfDC(variance []float32) float64 {
	if variance == nil {
		return 1
	}
	return float64(variance[0])
}

func (v *volume) load() {
	v.stride = strideFor(v.rects[0].Dx())
	v.layer = v.stride * v.rects[0].Dy()
	size := len(v.span)*v.layer + kernel.Slack
	need := (3*len(v.channels) + 2) * size
	*v.memory = slices.Grow((*v.memory)[:0], need)[:need]
	rest := *v.memory
	take := func() (buffer []float32) {
		buffer, rest = rest[:size:size], rest[size:]
		return buffer
	}
	total := take()
	clear(total)
	for i := range v.channels {
		c := channel{take(), take(), take(), total}
		clear(c.sum)
		for t, f := range v.span {
			v.copy(c.noisy, t, f.Noisy[i], f.Into[i])
			v.copy(c.guide, t, f.Guide[i], f.Into[i])
		}
		if i == 0 {
			v.likeness = c.guide
			if c.guide = c.noisy; v.Feedback != 1 {
				c.guide = take()
				copy(c.guide, v.likeness)
				blend(c.guide, c.noisy, v.Feedback)
			}
			blend(v.likeness, c.noisy, -v.Repulsion)
		}
		v.channels[i], total = c, nil
	}
}

// copy fills frame t of a buffer from a plane.
func (v *volume) copy(buffer []float32, t int, src patches.Plane, into Conversion) {
	layer := buffer[t*v.layer:][:v.layer]
	copyMirrored(layer, v.stride, v.rects[t], src, src.Rect)
	into.apply(layer)
}

// commit adds the volume's sums to those of each frame, in its own units.
func (v *volume) commit() {
	for t, f := range v.span {
		r := v.rects[t]
		in := r.Intersect(f.Total.Rect)
		for y := in.Min.Y; y < in.Max.Y; y++ {
			at := t*v.layer + (y-r.Min.Y)*v.stride + in.Min.X - r.Min.X
			total := v.channels[0].total[at:]
			kernel.Blend(f.Total.Row(y)[in.Min.X:in.Max.X], total, 1, 1)
			for i, c := range v.channels {
				sum, into := f.Sum[i].Row(y)[in.Min.X:in.Max.X], f.Into[i]
				kernel.Blend(sum, c.sum[at:], 1, 1/into.Gain)
				if into.Offset != 0 {
					kernel.Blend(sum, total, 1, -into.Offset/into.Gain)
				}
			}
		}
	}
}
