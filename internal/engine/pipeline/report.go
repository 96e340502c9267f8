package pipeline

import (
	"time"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A Report says what a run found and did. Its sigmas are on the 0-255 scale.
type Report struct {
	Noise *noise.Model // as estimated; nil if sigma was given
	Found float64      // the estimate, if CheckSigma found the given sigma far from it; else 0

	Mosaic raster.Pattern // as which the page was denoised; empty if it is no mosaic

	Sigma   float64      // as assumed; 0 if nothing was done
	Steps   preset.Steps // nil if nothing was done
	Patches int          // that went through the pilot, over all planes
	Timings []schedule.Timing

	Effects
}

// plan has a request planned, and notes what the plan will do.
func (r *Report) plan(request planner.Request) planner.Plan {
	defer r.time("survey", time.Now())
	plan := planner.New(request)
	r.Sigma = assumedSigma(request)
	r.Steps = plan.Steps
	r.Patches = len(plan.Spectra) * plan.Steps.Pilot().Patches(request.Picture.Width, request.Picture.Height)
	return plan
}

// time adds the time since start under a name.
func (r *Report) time(name string, start time.Time) {
	r.Timings = append(r.Timings, schedule.Timing{Name: name, Time: time.Since(start)})
}
