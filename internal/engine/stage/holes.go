package stage

import (
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

// fillDepth is how far into a hole the picture around it is mirrored: about a patch.
const fillDepth = 12

// FillHoles puts into the holes the mirror image of the nearest valid pixels,
// noise and all, so that a patch sees no edge there. Deep inside it puts 0, the
// median of the picture.
func FillHoles(in *schedule.Stage) schedule.Stage {
	const reach = 2*fillDepth - 1
	return schedule.Stage{
		Name: schedule.SourceName, Inputs: []*schedule.Stage{in}, Output: in.Output, Reach: schedule.Reach{X: reach, Y: reach},
		Rows: func(job schedule.Job) {
			for y := job.Top; y < job.Bottom; y++ {
				fillRow(job.Out, job.In[0].Frame, y)
			}
		},
	}
}

func fillRow(out, in frame.Frame, y int) {
	for c, p := range in.Planes {
		copy(out.Planes[c].Row(y), p.Row(y))
	}
	for x := range in.Width {
		if in.Valid.Has(x, y) {
			continue
		}
		fromX, fromY, found := donor(in, x, y)
		for c, p := range in.Planes {
			var v float32
			if found {
				v = p.Row(fromY)[fromX]
			}
			out.Planes[c].Row(y)[x] = v
		}
	}
}

// donor returns the mirror image of a hole's pixel in the nearest edge of the
// hole, or else the pixel at that edge.
func donor(f frame.Frame, x, y int) (fromX, fromY int, found bool) {
	valid := func(x, y int) bool { return x >= 0 && y >= 0 && x < f.Width && y < f.Height && f.Valid.Has(x, y) }
	for d := 1; d <= fillDepth; d++ {
		for _, step := range [...][2]int{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
			if !valid(x+d*step[0], y+d*step[1]) {
				continue
			}
			if far := 2*d - 1; valid(x+far*step[0], y+far*step[1]) {
				d = far
			}
			return x + d*step[0], y + d*step[1], true
		}
	}
	return 0, 0, false
}
