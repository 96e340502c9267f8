package codec

import (
	"cmp"
	"slices"
)

// CodeLengths returns the bits, at most limit, of a Huffman code for each
// symbol with a count above zero. The code is complete if there are two or more.
func CodeLengths(counts []int, limit int) []int {
	var symbols []int
	for s, count := range counts {
		if count > 0 {
			symbols = append(symbols, s)
		}
	}
	slices.SortStableFunc(symbols, func(a, b int) int { return cmp.Compare(counts[a], counts[b]) })
	lengths, n := make([]int, len(counts)), len(symbols)
	if n == 0 {
		return lengths
	}
	// Nodes 0 to n-1 are the symbols. The merged nodes after them arise in order of weight too.
	weight, parent, depth := make([]int, 2*n-1), make([]int, 2*n-1), make([]int, 2*n-1)
	for floor := 1; ; floor *= 2 { // raising the rare symbols' weights flattens the tree
		clear(weight)
		for i, s := range symbols {
			weight[i] = max(counts[s], floor)
		}
		leaf, merged := 0, n
		for node := n; node < len(weight); node++ {
			for range 2 {
				lightest := &merged
				if leaf < n && (merged == node || weight[leaf] <= weight[merged]) {
					lightest = &leaf
				}
				weight[node] += weight[*lightest]
				parent[*lightest] = node
				*lightest++
			}
		}
		for node := len(weight) - 2; node >= 0; node-- {
			depth[node] = depth[parent[node]] + 1
		}
		if slices.Max(depth) <= limit {
			break
		}
	}
	for i, s := range symbols {
		lengths[s] = max(depth[i], 1)
	}
	return lengths
}

// CanonicalCodes numbers the symbols by length and then by their order, as JPEG and WebP do.
func CanonicalCodes(lengths []int) []uint32 {
	codes, next := make([]uint32, len(lengths)), uint32(0)
	for length := range slices.Max(lengths) {
		next <<= 1
		for s, l := range lengths {
			if l == length+1 {
				codes[s] = next
				next++
			}
		}
	}
	return codes
}
