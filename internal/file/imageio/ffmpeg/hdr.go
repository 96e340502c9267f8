package ffmpeg

import (
	"fmt"
	"strconv"

	"github.com/denoise/denoise/internal/file/imageio/video"
)

// Words in the names of kinds of side data.
const (
	mastering  = "Mastering display"
	lightLevel = "Content light level"
	cropping   = "Frame Cropping"
)

// masteringFields describe the display that HDR video was graded on. Luminance is in cd/m².
var masteringFields = words("red_x red_y green_x green_y blue_x blue_y white_point_x white_point_y max_luminance min_luminance")

// masteringDisplay returns the values of the masteringFields, or nil.
func (s stream) masteringDisplay() (values []float64) {
	d := s.side(mastering)
	if d == nil {
		return nil
	}
	for _, field := range masteringFields {
		values = append(values, video.ParseRatio(d.text(field)).Value())
	}
	return values
}

// lightLevels returns that of the brightest pixel, and the mean of the brightest frame, in cd/m².
func (s stream) lightLevels() (most, mean uint64, ok bool) {
	d := s.side(lightLevel)
	most, _ = strconv.ParseUint(d.text("max_content"), 10, 16)
	mean, _ = strconv.ParseUint(d.text("max_average"), 10, 16)
	return most, mean, d != nil
}

// x265HDR returns the parameters by which x265 puts the HDR metadata of s into its stream, each
// after a colon. Before version 7, ffmpeg gives them to the container alone.
func (s stream) x265HDR() (parameters string) {
	if v := s.masteringDisplay(); v != nil {
		const perChromaticity, perCandela = 50000, 10000 // the units of H.265
		point := func(i int) string {
			return fmt.Sprintf("(%.0f,%.0f)", v[2*i]*perChromaticity, v[2*i+1]*perChromaticity)
		}
		luminance := fmt.Sprintf("(%.0f,%.0f)", v[8]*perCandela, v[9]*perCandela)
		parameters = ":master-display=G" + point(1) + "B" + point(2) + "R" + point(0) + "WP" + point(3) + "L" + luminance
	}
	if most, mean, ok := s.lightLevels(); ok {
		parameters += fmt.Sprintf(":max-cll=%d,%d", most, mean)
	}
	return parameters
}
