package kernel

import "math"

// Mode says what Mul does with its product.
type Mode int

// The product replaces, is added to, or is subtracted from the destination.
const (
	Set Mode = iota
	Add
	Sub
)

// Pivot is the side of the blocks that WhitenPivot and Transpose work on. The
// width of every matrix is a multiple of it.
const Pivot = 8

// Mul combines the m×n matrix c with the product of the m×k matrix a and the
// k×n matrix b. Element (i, j) of a is a[i*aRow+j*aCol], so a may be read
// transposed; rows of b and c are contiguous. m, k and n are positive.
func Mul(mode Mode, c []float32, cRow int, a []float32, aRow, aCol int, b []float32, bRow, m, k, n int) {
	_, _, _ = c[(m-1)*cRow+n-1], a[(m-1)*aRow+(k-1)*aCol], b[(k-1)*bRow+n-1]
	active.mul(int(mode), c, cRow, a, aRow, aCol, b, bRow, m, k, n)
}

// mulGo keeps eight sums in registers, which hides the latency of each.
func mulGo(mode int, c []float32, cRow int, a []float32, aRow, aCol int, b []float32, bRow, m, k, n int) {
	for i := range m {
		for j := 0; j < n; j += 8 {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			for p, ia, ib := 0, i*aRow, j; p < k; p, ia, ib = p+1, ia+aCol, ib+bRow {
				x, r := a[ia], b[ib:ib+8:ib+8]
				s0, s1, s2, s3 = s0+x*r[0], s1+x*r[1], s2+x*r[2], s3+x*r[3]
				s4, s5, s6, s7 = s4+x*r[4], s5+x*r[5], s6+x*r[6], s7+x*r[7]
			}
			r := (*[8]float32)(c[i*cRow+j:])
			switch Mode(mode) {
			case Set:
				r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7] = s0, s1, s2, s3, s4, s5, s6, s7
			case Add:
				r[0], r[1], r[2], r[3] = r[0]+s0, r[1]+s1, r[2]+s2, r[3]+s3
				r[4], r[5], r[6], r[7] = r[4]+s4, r[5]+s5, r[6]+s6, r[7]+s7
			case Sub:
				r[0], r[1], r[2], r[3] = r[0]-s0, r[1]-s1, r[2]-s2, r[3]-s3
				r[4], r[5], r[6], r[7] = r[4]-s4, r[5]-s5, r[6]-s6, r[7]-s7
			}
		}
	}
}

// Transpose writes the transpose of the rows×cols matrix src to dst, which
// must not overlap it. Both sizes are positive multiples of Pivot.
func Transpose(dst []float32, dstRow int, src []float32, srcRow, rows, cols int) {
	_, _ = dst[(cols-1)*dstRow+rows-1], src[(rows-1)*srcRow+cols-1]
	active.transpose(dst, dstRow, src, srcRow, rows, cols)
}

func transposeGo(dst []float32, dstRow int, src []float32, srcRow, rows, cols int) {
	for i := range rows {
		for j, v := range src[i*srcRow:][:cols] {
			dst[j*dstRow+i] = v
		}
	}
}

// Blend sets dst to keep*dst + take*src.
func Blend(dst, src []float32, keep, take float32) {
	whole := len(dst) &^ (Pivot - 1)
	if whole > 0 {
		active.blend(dst[:whole], src[:whole], keep, take)
	}
	blendGo(dst[whole:], src[whole:], keep, take)
}

func blendGo(dst, src []float32, keep, take float32) {
	for i, v := range src[:len(dst)] {
		dst[i] = keep*dst[i] + take*v
	}
}

// Centre writes to means the mean row of the rows×len(means) matrix src, and to
// dst the matrix less that row, times scale. dst may be src. rows is a multiple of 4.
func Centre(dst, means, src []float32, rows int, scale float32) {
	cols := len(means)
	active.centre(dst[:rows*cols], means, src[:rows*cols], rows, cols, scale)
}

func centreGo(dst, means, src []float32, rows, cols int, scale float32) {
	for j := range cols {
		var sum float32
		for i := j; i < len(src); i += cols {
			sum += src[i]
		}
		mean := sum / float32(rows)
		means[j] = mean
		for i := j; i < len(src); i += cols {
			dst[i] = (src[i] - mean) * scale
		}
	}
}

// ColumnEnergy writes to dst the sum of squares of each column of the
// rows×len(dst) matrix src. rows is a multiple of 4.
func ColumnEnergy(dst, src []float32, rows int) { active.columnEnergy(dst, src[:rows*len(dst)], rows) }

func columnEnergyGo(dst, src []float32, rows int) {
	clear(dst)
	for i := range rows {
		for j, v := range src[i*len(dst):][:len(dst)] {
			dst[j] += v * v
		}
	}
}

// WhitenPivot writes the inverse of the Cholesky factor of the positive definite
// Pivot×Pivot block A at the start of src: the lower triangular U with UAUᵀ = I.
func WhitenPivot(dst *[Pivot * Pivot]float32, src []float32, srcRow int) {
	active.whitenPivot(dst, src[:(Pivot-1)*srcRow+Pivot], srcRow)
}

// whitenPivotGo eliminates in place: each column of A that is done makes room
// for one of U.
func whitenPivotGo(dst *[Pivot * Pivot]float32, src []float32, srcRow int) {
	for i := range Pivot {
		copy(dst[i*Pivot:][:Pivot], src[i*srcRow:])
	}
	for p := range Pivot {
		pivot := (*[Pivot]float32)(dst[p*Pivot:])
		root := float32(math.Sqrt(float64(pivot[p])))
		pivot[p] = 1
		for j := range pivot {
			pivot[j] /= root
		}
		for i := p + 1; i < Pivot; i++ {
			row, f := (*[Pivot]float32)(dst[i*Pivot:]), pivot[i]
			row[p] = 0
			for j := range row {
				row[j] -= f * pivot[j]
			}
		}
		clear(pivot[p+1:])
	}
}
