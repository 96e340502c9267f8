package raster

// A RowFunc returns row y, laid out as in Image.Pix. The row is read-only and
// lasts until the next call.
type RowFunc func(y int) []byte

// View is a page whose rows are made on demand, so that turning or converting
// a page on its way to a file needs no second copy of it.
type View struct {
	Layout
	Meta Meta
	// Rows returns a source of rows for one goroutine.
	Rows func() RowFunc
}

// View returns m as it is.
func (m *Image) View() View {
	return View{Layout: m.Layout, Meta: m.Meta, Rows: func() RowFunc { return m.Row }}
}

// Image makes every row of v.
func (v View) Image() *Image {
	m, row := New(v.Layout), v.Rows()
	m.Meta = v.Meta
	for y := range m.Height {
		copy(m.Row(y), row(y))
	}
	return m
}

// As returns v with the model, extra channels and sample type of l, which has
// v's size. Samples are rescaled between the two Ranges, colour becomes gray by
// its luma, CMYK becomes RGB without a profile, surplus extra channels are left
// out, and premultiplied colour is divided by alpha unless l is premultiplied too.
// l has no channel that v lacks, but for gray spread over RGB.
func (v View) As(l Layout) View {
	if l == v.Layout {
		return v
	}
	from, to := v.Layout, l
	from.Height, to.Height = 1, 1
	return View{Layout: l, Meta: v.Meta, Rows: func() RowFunc {
		row, src, dst := v.Rows(), &Image{Layout: from}, New(to)
		in, out := make([]float64, l.Width*from.Channels()), make([]float64, l.Width*to.Channels())
		return func(y int) []byte {
			src.Pix = row(y)
			src.Read(in, 0, 0)
			convert(out, in, to, from)
			dst.Write(out, 0, 0)
			return dst.Pix
		}
	}}
}

// convert turns one row of samples into another layout's. It overwrites in.
func convert(out, in []float64, to, from Layout) {
	lo, hi := from.Range()
	for i, s := range in {
		in[i] = (s - lo) / (hi - lo)
	}
	inColours, outColours := from.Model.Channels(), to.Model.Channels()
	for x := range to.Width {
		p, q := in[x*from.Channels():], out[x*to.Channels():][:to.Channels()]
		if from.Alpha == Premultiplied && to.Alpha != Premultiplied && p[inColours] > 0 {
			for c := range inColours {
				p[c] /= p[inColours]
			}
		}
		copy(q[outColours:], p[inColours:])
		if from.Model == to.Model {
			copy(q, p[:inColours])
			continue
		}
		r, g, b := p[0], p[0], p[0]
		switch from.Model {
		case RGB:
			g, b = p[1], p[2]
		case CMYK:
			white := 1 - p[3]
			r, g, b = (1-p[0])*white, (1-p[1])*white, (1-p[2])*white
		}
		if to.Model == Gray {
			q[0] = 0.299*r + 0.587*g + 0.114*b
		} else {
			q[0], q[1], q[2] = r, g, b
		}
	}
	lo, hi = to.Range()
	for i, s := range out {
		out[i] = lo + s*(hi-lo)
	}
}
