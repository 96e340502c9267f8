package stage

import (
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/picture/frame"
)

func TestPackingsShiftAMosaicAndComeBack(t *testing.T) {
	l := frame.Layout{Width: 5, Height: 4, Channels: make([]frame.Channel, 4)}
	place := func(x, y, c int) float32 { return float32(100*(2*y+c/2) + 2*x + c%2) }
	sites := scheduletest.Paint(l, place)
	list := schedule.NewList(l.Channels)
	packings := []int{0, 1, 2, 3}
	var estimates []*schedule.Stage
	for _, packing := range packings {
		estimates = append(estimates, list.Add(Repack(list[0], packing)))
		for c, plane := range scheduletest.Whole(t, list, sites)[0].Planes {
			if got, want := plane.Row(1)[2], place(2, 1, c)+place(0, 0, packing); got != want {
				t.Errorf("packing %d, channel %d: has pixel %v, want %v", packing, c, got, want)
			}
		}
	}
	list.Add(MeanOfPackings(estimates, packings))
	for c, plane := range scheduletest.Whole(t, list, sites)[0].Planes {
		if !slices.Equal(plane.Pix, sites.Planes[c].Pix) {
			t.Errorf("channel %d comes back as %v", c, plane.Pix)
		}
	}
}
