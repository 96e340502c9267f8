// Package ycc turns luma and subsampled chroma into RGB, for JPEG, WebP and TIFF.
package ycc

// Plane is one channel, perhaps at less than the picture's resolution.
type Plane[T uint8 | int16] struct {
	Pix                   []T
	Width, Height, Stride int
	ScaleX, ScaleY        float64 // samples to a pixel; at most 1
}

// A tap mixes sample at with the one after it, which gets the given weight.
type tap struct {
	at, next int32
	weight   float32
}

// tapAt interpolates linearly between samples that sit at the centres of their
// pixels. At half resolution that gives the 9-3-3-1 weights of libjpeg and libwebp.
func tapAt(pixel int, scale float64, samples int) tap {
	position := min(max((float64(pixel)+0.5)*scale-0.5, 0), float64(samples-1))
	at := int(position)
	return tap{int32(at), int32(min(at+1, samples-1)), float32(position - float64(at))}
}

// Rows returns a function that gives row y of the picture's width at full
// resolution. Each row lasts until the next.
func (p Plane[T]) Rows(width int) func(y int) []float32 {
	narrow, wide, taps := make([]float32, p.Width), make([]float32, width), make([]tap, width)
	for x := range taps {
		taps[x] = tapAt(x, p.ScaleX, p.Width)
	}
	return func(y int) []float32 {
		t := tapAt(y, p.ScaleY, p.Height)
		upper, lower := p.Pix[int(t.at)*p.Stride:][:len(narrow)], p.Pix[int(t.next)*p.Stride:][:len(narrow)]
		for x, v := range upper {
			narrow[x] = float32(v)
		}
		if t.weight != 0 {
			for x, v := range lower {
				narrow[x] += t.weight * (float32(v) - narrow[x])
			}
		}
		if p.ScaleX == 1 {
			return narrow[:width]
		}
		for x, t := range taps {
			wide[x] = narrow[t.at] + t.weight*(narrow[t.next]-narrow[t.at])
		}
		return wide
	}
}

// Space says which numbers stand for which colours.
type Space struct {
	Red, Blue            float32 // their shares of luma
	Black, Neutral       float32 // the luma of black, and the chroma of gray
	LumaGain, ChromaGain float32 // what stretches them to the range of RGB
}

// The two uses of ITU-R BT.601 at 8 bits: over the full range, and with video's margins.
var (
	JPEG  = Space{0.299, 0.114, 0, 128, 1, 1}
	Video = Space{0.299, 0.114, 16, 128, 255.0 / 219, 255.0 / 224}
)

// ToRGB converts rows of luma and chroma in place to red, green and blue.
func (s Space) ToRGB(y, cb, cr []float32) {
	green := 1 - s.Red - s.Blue
	redGain, blueGain := 2*(1-s.Red)*s.ChromaGain, 2*(1-s.Blue)*s.ChromaGain
	redShare, blueShare := s.Red/green, s.Blue/green
	cb, cr = cb[:len(y)], cr[:len(y)]
	for x := range y {
		luma, r, b := (y[x]-s.Black)*s.LumaGain, (cr[x]-s.Neutral)*redGain, (cb[x]-s.Neutral)*blueGain
		y[x], cb[x], cr[x] = luma+r, luma-redShare*r-blueShare*b, luma+b
	}
}

// Store rounds row to bytes and writes them to every step-th place of dst.
func Store(dst []byte, step int, row []float32) {
	for x, v := range row {
		dst[x*step] = byte(min(max(int32(v+0.5), 0), 255))
	}
}
