package jpeg

// Half the cosines of k times pi/16. With them, the transforms below are the
// orthonormal 8-point DCT-II and its inverse (A.3.3). Even frequencies are
// symmetric about the middle and odd ones antisymmetric, which splits each
// into two transforms of four points, and the even one once more.
const (
	c1 = 0.4903926402
	c2 = 0.4619397663
	c3 = 0.4157348062
	c4 = 0.3535533906
	c5 = 0.2777851165
	c6 = 0.1913417162
	c7 = 0.0975451610
)

type block = [64]float32

// oddPart is its own inverse but for a factor, so both directions use it.
func oddPart(a, b, c, d float32) (_, _, _, _ float32) {
	return c1*a + c3*b + c5*c + c7*d, c3*a - c7*b - c1*c - c5*d, c5*a - c1*b + c7*c + c3*d, c7*a - c5*b + c3*c - c1*d
}

// forwardRows transforms each row of src into a column of dst; twice is the 2-D DCT.
func forwardRows(dst, src *block) {
	for i := range 8 {
		s := (*[8]float32)(src[8*i:])
		a, b, c, d := s[0]+s[7], s[1]+s[6], s[2]+s[5], s[3]+s[4]
		dst[i], dst[i+32] = c4*(a+d+b+c), c4*(a+d-b-c)
		dst[i+16], dst[i+48] = c2*(a-d)+c6*(b-c), c6*(a-d)-c2*(b-c)
		dst[i+8], dst[i+24], dst[i+40], dst[i+56] = oddPart(s[0]-s[7], s[1]-s[6], s[2]-s[5], s[3]-s[4])
	}
}

// inverseRows is to the inverse DCT what forwardRows is to the DCT.
func inverseRows(dst, src *block) {
	for i := range 8 {
		s := (*[8]float32)(src[8*i:])
		sum, difference := c4*(s[0]+s[4]), c4*(s[0]-s[4])
		outer, inner := c2*s[2]+c6*s[6], c6*s[2]-c2*s[6]
		e0, e1, e2, e3 := sum+outer, difference+inner, difference-inner, sum-outer
		o0, o1, o2, o3 := oddPart(s[1], s[3], s[5], s[7])
		dst[i], dst[i+8], dst[i+16], dst[i+24] = e0+o0, e1+o1, e2+o2, e3+o3
		dst[i+56], dst[i+48], dst[i+40], dst[i+32] = e0-o0, e1-o1, e2-o2, e3-o3
	}
}
