package kernel

// Panel is the number of output channels that are summed together. Every
// convolution has a multiple of it.
const Panel = 16

// A Filter is an affine map from the values of a window to output channels.
type Filter struct {
	inputs, outputs int
	// For each Panel of outputs: their biases, then their weights for each input.
	packed []float32
}

// NewFilter returns the filter with these biases, whose weight from input i to
// output j is weights[i*len(biases)+j].
func NewFilter(weights, biases []float32) Filter {
	n := len(biases)
	require(multiple(n, Panel) && len(weights) > 0 && len(weights)%n == 0, "kernel: a filter needs whole panels of weights")
	f := Filter{inputs: len(weights) / n, outputs: n, packed: make([]float32, 0, len(weights)+n)}
	for j := 0; j < n; j += Panel {
		f.packed = append(f.packed, biases[j:j+Panel]...)
		for i := range f.inputs {
			f.packed = append(f.packed, weights[i*n+j:][:Panel]...)
		}
	}
	return f
}

// Windows are Count windows of Values, each Step after the one before. A window
// is Rows runs of equal length, a multiple of 4, each Stride after the one before.
type Windows struct {
	Values       []float32
	Count, Step  int
	Rows, Stride int
}

// Apply filters each window, and sets or adds to the next outputs of dst.
func (f Filter) Apply(mode Mode, dst []float32, src Windows) {
	run := f.inputs / max(src.Rows, 1)
	require(uint(mode) <= uint(Add) && multiple(run, filterUnroll) && run*src.Rows == f.inputs &&
		small((src.Count-1)|src.Step|src.Stride|f.inputs|f.outputs) && src.Count*f.outputs <= len(dst) &&
		(src.Count-1)*src.Step+(src.Rows-1)*src.Stride+run <= len(src.Values), "kernel: bad arguments to Apply")
	active.filter(int(mode), dst, src.Values, f.packed, src.Count, src.Step, src.Rows, src.Stride, run, f.outputs, (1+f.inputs)*Panel)
}

// filterUnroll is the number of inputs that the assembly takes in one turn.
const filterUnroll = 4

// filterGo keeps eight sums in registers, which hides the latency of each.
func filterGo(mode int, dst, src, packed []float32, count, step, rows, stride, run, outputs, panelSize int) {
	for j := 0; j < outputs; j += 8 {
		panel := packed[j/Panel*panelSize+j%Panel:]
		for i := range count {
			s0, s1, s2, s3, s4, s5, s6, s7 := panel[0], panel[1], panel[2], panel[3], panel[4], panel[5], panel[6], panel[7]
			at := Panel
			for row := range rows {
				for _, x := range src[i*step+row*stride:][:run] {
					w := panel[at : at+8 : at+8]
					s0, s1, s2, s3 = s0+x*w[0], s1+x*w[1], s2+x*w[2], s3+x*w[3]
					s4, s5, s6, s7 = s4+x*w[4], s5+x*w[5], s6+x*w[6], s7+x*w[7]
					at += Panel
				}
			}
			out := (*[8]float32)(dst[i*outputs+j:])
			if Mode(mode) == Set {
				clear(out[:])
			}
			for k, s := range [8]float32{s0, s1, s2, s3, s4, s5, s6, s7} {
				out[k] += s
			}
		}
	}
}
