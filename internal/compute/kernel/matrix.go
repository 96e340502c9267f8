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
// width of every matrix that a kernel writes is a multiple of it.
const Pivot = 8

// Matrix is a view of a slice that holds all its elements. Kernels take it by
// pointer only to spare the copy, and refuse the zero value.
type Matrix struct {
	data             []float32 // element (i, j) is data[i*rowStep+j*colStep]
	rows, cols       int
	rowStep, colStep int
}

// NewMatrix returns the rows×cols matrix whose rows start stride apart in data.
// They may overlap. It panics unless the sizes are positive, stride is not
// negative, and data is long enough.
func NewMatrix(data []float32, rows, cols, stride int) Matrix {
	require(small((rows-1)|(cols-1)|stride) && (rows-1)*stride+cols <= len(data), "kernel: matrix out of range")
	return Matrix{data, rows, cols, stride, 1}
}

// T returns the transpose of m, in the same memory. Only the first factor of Mul
// may be such a view.
func (m Matrix) T() Matrix { return Matrix{m.data, m.cols, m.rows, m.colStep, m.rowStep} }

// Block returns the rows×cols part of m that starts at element (i, j), in the
// same memory. It panics if that is empty or not inside m.
func (m Matrix) Block(i, j, rows, cols int) Matrix {
	require(small(i|j|(rows-1)|(cols-1)) && i+rows <= m.rows && j+cols <= m.cols, "kernel: block out of range")
	return Matrix{m.data[i*m.rowStep+j*m.colStep:], rows, cols, m.rowStep, m.colStep}
}

// Mul combines c with the product of a and b. Only a may be transposed, and the
// width of c is a multiple of Pivot.
func Mul(mode Mode, c, a, b *Matrix) {
	if uint(mode) > uint(Sub) || c.rows != a.rows || a.cols != b.rows || b.cols != c.cols ||
		c.cols&(Pivot-1) != 0 || c.colStep != 1 || b.colStep != 1 {
		panic("kernel: bad arguments to Mul")
	}
	active.mul(int(mode), c.data, c.rowStep, a.data, a.rowStep, a.colStep, b.data, b.rowStep, c.rows, a.cols, c.cols)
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

// Transpose writes the transpose of src to dst, which must not overlap it.
// Neither is a transposed view, and both sizes are multiples of Pivot.
func Transpose(dst, src *Matrix) {
	if dst.rows != src.cols || dst.cols != src.rows || (src.rows|src.cols)&(Pivot-1) != 0 || dst.colStep != 1 || src.colStep != 1 {
		panic("kernel: bad arguments to Transpose")
	}
	active.transpose(dst.data, dst.rowStep, src.data, src.rowStep, src.rows, src.cols)
}

func transposeGo(dst []float32, dstRow int, src []float32, srcRow, rows, cols int) {
	for i := range rows {
		for j, v := range src[i*srcRow:][:cols] {
			dst[j*dstRow+i] = v
		}
	}
}

// Centre writes to means the mean row of the rows×len(means) matrix src, and to
// dst the matrix less that row, times scale. dst may be src. rows is a positive
// multiple of 4, and len(means) of Pivot.
func Centre(dst, means, src []float32, rows int, scale float32) {
	cols := len(means)
	require(columnsFit(src, rows, cols) && rows*cols <= len(dst), "kernel: bad arguments to Centre")
	active.centre(dst[:rows*cols], means, src[:rows*cols], rows, cols, float32(rows), scale)
}

// columnsFit reports whether s holds a matrix whose columns the kernels can sum.
func columnsFit(s []float32, rows, cols int) bool {
	return multiple(rows, 4) && multiple(cols, Pivot) && small(rows|cols) && rows*cols <= len(s)
}

// count is rows again, which spares the assembly a conversion.
func centreGo(dst, means, src []float32, rows, cols int, count, scale float32) {
	for j := range cols {
		var sum float32
		for i := j; i < len(src); i += cols {
			sum += src[i]
		}
		mean := sum / count
		means[j] = mean
		for i := j; i < len(src); i += cols {
			dst[i] = (src[i] - mean) * scale
		}
	}
}

// ColumnEnergy writes to dst the sum of squares of each column of the
// rows×len(dst) matrix src. rows is a positive multiple of 4, and len(dst) of Pivot.
func ColumnEnergy(dst, src []float32, rows int) {
	require(columnsFit(src, rows, len(dst)), "kernel: bad arguments to ColumnEnergy")
	active.columnEnergy(dst, src[:rows*len(dst)], rows)
}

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
	require(dst != nil && small(srcRow) && (Pivot-1)*srcRow+Pivot <= len(src), "kernel: bad arguments to WhitenPivot")
	active.whitenPivot(dst, src, srcRow)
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
