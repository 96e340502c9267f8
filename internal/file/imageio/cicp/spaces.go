package cicp

import "math"

// A chromaticity is a colour's CIE x and y.
type chromaticity struct{ x, y float64 }

type gamut struct {
	name                    string
	red, green, blue, white chromaticity
}

var (
	d65      = chromaticity{0.3127, 0.3290}
	smpte170 = gamut{"BT.601 NTSC", chromaticity{0.630, 0.340}, chromaticity{0.310, 0.595}, chromaticity{0.155, 0.070}, d65}
)

// gamuts has the primaries that are in use, from table 2 of H.273.
var gamuts = map[byte]gamut{
	BT709:     {"BT.709", chromaticity{0.640, 0.330}, chromaticity{0.300, 0.600}, chromaticity{0.150, 0.060}, d65},
	5:         {"BT.601 PAL", chromaticity{0.640, 0.330}, chromaticity{0.290, 0.600}, chromaticity{0.150, 0.060}, d65},
	6:         smpte170,
	7:         smpte170,
	9:         {"BT.2020", chromaticity{0.708, 0.292}, chromaticity{0.170, 0.797}, chromaticity{0.131, 0.046}, d65},
	DCIP3:     {"DCI-P3", chromaticity{0.680, 0.320}, chromaticity{0.265, 0.690}, chromaticity{0.150, 0.060}, chromaticity{0.314, 0.351}},
	DisplayP3: {"Display P3", chromaticity{0.680, 0.320}, chromaticity{0.265, 0.690}, chromaticity{0.150, 0.060}, d65},
}

// A curve leads from a sample to linear light, both from 0 to 1.
type curve struct {
	name string
	// power has ICC's g, a, b, c and d: light is (av+b)^g from d on, and cv below.
	power []float64
	light func(v float64) float64 // for a curve that is no power
}

var bt709Curve = curve{name: "BT.709", power: []float64{1 / 0.45, 1 / 1.099, 0.099 / 1.099, 1 / 4.5, 0.081}}

// curves has the transfer characteristics that are in use, from table 3 of H.273.
var curves = map[byte]curve{
	1:         bt709Curve,
	4:         {name: "gamma 2.2", power: []float64{2.2, 1, 0, 0, 0}},
	5:         {name: "gamma 2.8", power: []float64{2.8, 1, 0, 0, 0}},
	6:         bt709Curve,
	8:         {name: "linear", power: []float64{1, 1, 0, 0, 0}},
	srgbCurve: {name: "sRGB", power: []float64{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045}},
	14:        bt709Curve,
	15:        bt709Curve,
	pq:        {name: "PQ", light: pqLight},
	hlg:       {name: "HLG", light: hlgLight},
}

// pqLight is the curve of SMPTE ST 2084, with the names that it has there.
func pqLight(v float64) float64 {
	const m1, m2 = 2610.0 / 16384, 2523.0 / 32
	const c1, c2, c3 = 3424.0 / 4096, 2413.0 / 128, 2392.0 / 128
	p := math.Pow(v, 1/m2)
	return math.Pow(max(p-c1, 0)/(c2-c3*p), 1/m1)
}

// hlgLight is the curve of ITU-R BT.2100, with the names that it has there.
func hlgLight(v float64) float64 {
	const a, b, c = 0.17883277, 0.28466892, 0.55991073
	if v <= 0.5 {
		return v * v / 3
	}
	return (math.Exp((v-c)/a) + b) / 12
}
