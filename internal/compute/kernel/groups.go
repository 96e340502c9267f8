package kernel

import "math"

// IndexBits is the number of low bits of a key that hold a candidate's index.
const IndexBits = 12

// Slack is how far past the values that they need the patch kernels may read,
// write or add zeros.
const Slack = 16

// Distances compares the e×e patch at the start of ref with those at the
// height×width positions at the start of area; both have rows stride apart.
// A key is the float32 bits of the squared distance, with the low IndexBits
// replaced by the key's index, so keys are distinct and sort by distance.
// width is a positive multiple of 16, and height of 8; every index fits IndexBits.
func Distances(keys []int32, ref, area []float32, stride, e, width, height int) {
	require(small(stride|(e-1)|width|height) && multiple(width, 16) && multiple(height, 8) &&
		width*height <= min(len(keys), 1<<IndexBits) &&
		(e-1)*stride+e <= len(ref) && (height+e-2)*stride+width+e-1 <= len(area), "kernel: bad arguments to Distances")
	active.distances(keys[:width*height], ref, area, stride, e, width, height)
}

func distancesGo(keys []int32, ref, area []float32, stride, e, width, height int) {
	for at := 0; at < width*height; at += 4 {
		from := at/width*stride + at%width
		var s0, s1, s2, s3 float32
		for i := range e {
			row := area[from+i*stride:][:e+3]
			w0, w1, w2, rest := row[0], row[1], row[2], row[3:]
			for j, r := range ref[i*stride:][:len(rest)] {
				w3 := rest[j]
				d0, d1, d2, d3 := r-w0, r-w1, r-w2, r-w3
				s0, s1, s2, s3 = s0+d0*d0, s1+d1*d1, s2+d2*d2, s3+d3*d3
				w0, w1, w2 = w1, w2, w3
			}
		}
		for k, s := range [...]float32{s0, s1, s2, s3} {
			keys[at+k] = int32(math.Float32bits(s))&(math.MaxInt32&^(1<<IndexBits-1)) | int32(at+k)
		}
	}
}

// CountBelow counts the keys below limit. len(keys) is a positive multiple of 16.
func CountBelow(keys []int32, limit int32) int {
	require(multiple(len(keys), 16), "kernel: bad arguments to CountBelow")
	return active.countBelow(keys, limit)
}

func countBelowGo(keys []int32, limit int32) int {
	n := 0
	for _, k := range keys {
		n += int(uint64(int64(k)-int64(limit)) >> 63)
	}
	return n
}

// KeepBelow moves the keys below limit to the start of dst, in their order, and
// returns their number. It may overwrite dst up to len(keys), which is a positive
// multiple of 16. dst may be keys.
func KeepBelow(dst, keys []int32, limit int32) int {
	require(multiple(len(keys), 16) && len(keys) <= len(dst), "kernel: bad arguments to KeepBelow")
	return active.keepBelow(dst, keys, limit)
}

func keepBelowGo(dst, keys []int32, limit int32) int {
	n := 0
	for _, k := range keys {
		dst[n] = k
		n += int(uint64(int64(k)-int64(limit)) >> 63)
	}
	return n
}

// GatherPatches copies the e×e patch at each offset of plane into the next row
// of dst, and pads the row with zeros to dstRow, which is e*e rounded up to a
// multiple of Pivot. e is at most 16, offsets is not empty, and both plane and
// dst have Slack.
func GatherPatches(dst []float32, dstRow int, plane []float32, stride, e int, offsets *Offsets) {
	require(patchesFit(plane, stride, e, offsets) && groupFits(dst, dstRow, e, offsets), "kernel: bad arguments to GatherPatches")
	active.gatherPatches(dst, dstRow, plane, stride, e, offsets.list)
}

// patchesFit reports whether plane holds an e×e patch at each offset, and Slack.
func patchesFit(plane []float32, stride, e int, offsets *Offsets) bool {
	return e > 0 && e <= 16 && small(stride) && offsets.fit(plane, (e-1)*stride+Slack)
}

// groupFits reports whether group holds a padded row for each of them, and Slack.
func groupFits(group []float32, row, e int, offsets *Offsets) bool {
	return row == (e*e+Pivot-1)&^(Pivot-1) && len(offsets.list)*row+Slack <= len(group)
}

func gatherPatchesGo(dst []float32, dstRow int, plane []float32, stride, e int, offsets []int32) {
	for k, at := range offsets {
		row := dst[k*dstRow:][:dstRow]
		for i := range e {
			copy(row[i*e:][:e], plane[int(at)+i*stride:][:Slack])
		}
		clear(row[e*e:])
	}
}

// ScatterPatches adds row k of src, an e×e patch, to sum at offsets[k], times
// weights[k] and window, and adds these factors to total unless that is empty. Rows of
// window are 16 long and padded with zeros. src is finite, and laid out as by GatherPatches;
// it and both planes have Slack.
func ScatterPatches(sum, total []float32, stride, e int, offsets *Offsets, src []float32, srcRow int, weights, window []float32) {
	require(patchesFit(sum, stride, e, offsets) && (len(total) == 0 || patchesFit(total, stride, e, offsets)) &&
		groupFits(src, srcRow, e, offsets) &&
		len(offsets.list) <= len(weights) && 16*e <= len(window), "kernel: bad arguments to ScatterPatches")
	active.scatterPatches(sum, total, stride, e, offsets.list, src, srcRow, weights, window)
}

func scatterPatchesGo(sum, total []float32, stride, e int, offsets []int32, src []float32, srcRow int, weights, window []float32) {
	for k, at := range offsets {
		for i := range e {
			to := int(at) + i*stride
			s, shape := sum[to : to+Slack][:e], window[16*i:][:e]
			for j, v := range src[k*srcRow+i*e:][:e] {
				s[j] += weights[k] * shape[j] * v
			}
			if len(total) > 0 {
				combineGo(total[to:][:e], total[to:], shape, 1, weights[k])
			}
		}
	}
}
