package cicp

type (
	vector [3]float64
	matrix [3]vector // its columns
)

// d50 is the white, in XYZ, to which ICC profiles refer every colour.
var d50 = vector{0.9642, 1, 0.8249}

// bradford takes XYZ to the responses that are scaled to change the white.
var bradford = matrix{{0.8951, -0.7502, 0.0389}, {0.2664, 1.7135, -0.0685}, {-0.1614, 0.0367, 1.0296}}

// xyz returns the colour at a luminance of 1.
func (c chromaticity) xyz() vector { return vector{c.x / c.y, 1, (1 - c.x - c.y) / c.y} }

// adapt returns what v, seen under the gamut's white, is under d50.
func (g gamut) adapt(v vector) vector {
	from, to := bradford.times(g.white.xyz()), bradford.times(d50)
	response := bradford.times(v)
	for i := range response {
		response[i] *= to[i] / from[i]
	}
	return bradford.solve(response)
}

// colorants returns full red, green and blue, which add up to d50.
func (g gamut) colorants() matrix {
	m := matrix{g.adapt(g.red.xyz()), g.adapt(g.green.xyz()), g.adapt(g.blue.xyz())}
	for i, share := range m.solve(d50) {
		m[i] = vector{share * m[i][0], share * m[i][1], share * m[i][2]}
	}
	return m
}

func (m matrix) times(v vector) (product vector) {
	for i := range product {
		product[i] = m[0][i]*v[0] + m[1][i]*v[1] + m[2][i]*v[2]
	}
	return product
}

// solve returns the x for which m times x is v, by Cramer's rule.
func (m matrix) solve(v vector) (x vector) {
	for i := range x {
		replaced := m
		replaced[i] = v
		x[i] = replaced.determinant() / m.determinant()
	}
	return x
}

func (m matrix) determinant() float64 {
	a, b, c := m[0], m[1], m[2]
	return a[0]*(b[1]*c[2]-b[2]*c[1]) - a[1]*(b[0]*c[2]-b[2]*c[0]) + a[2]*(b[0]*c[1]-b[1]*c[0])
}
