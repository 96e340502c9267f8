package kernel

import "golang.org/x/sys/cpu"

func vectorPaths() []path {
	switch x := cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA || !x.HasPOPCNT:
		return nil
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512BW || !x.HasAVX512VL:
		return []path{avx2}
	}
	return []path{avx2, avx512}
}
