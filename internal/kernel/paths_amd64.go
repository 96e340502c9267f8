package kernel

import "golang.org/x/sys/cpu"

func vectorPaths() []path {
	x := cpu.X86
	if !x.HasAVX2 || !x.HasFMA || !x.HasPOPCNT {
		return nil
	}
	avx2 := path{
		name: "avx2", flowWidth: 8,
		mul: mulAVX2, transpose: transposeAVX2, blend: blendAVX2, centre: centreAVX2, columnEnergy: columnEnergyAVX2, whitenPivot: whitenPivotAVX2,
		columnDCT: columnDCTAVX2, gatherLanes: gatherLanesAVX2, scatterLanes: scatterLanesAVX2, scale: scaleAVX2, survey: surveyAVX2,
		hard: hardAVX2, soft: softAVX2, keep: keepAVX2,
		flowPrune: flowPruneAVX2, flowOpen: flowOpenAVX2, flowClose: flowCloseAVX2, flowSearch: flowSearchAVX2,
		distances: distancesAVX2, countBelow: countBelowAVX2, keepBelow: keepBelowAVX2,
		gatherPatches: gatherPatchesAVX2, scatterPatches: scatterPatchesAVX2,
		filter: filterAVX2, toPoints: toPointsAVX2, fromPoints: fromPointsAVX2,
	}
	if !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512BW || !x.HasAVX512VL {
		return []path{avx2}
	}
	// Kernels whose rows are eight values long gain nothing from wider vectors.
	p := avx2
	p.name, p.flowWidth = "avx512", 16
	p.mul, p.columnDCT = mulAVX512, columnDCTAVX512
	p.gatherLanes, p.scatterLanes, p.scale, p.survey = gatherLanesAVX512, scatterLanesAVX512, scaleAVX512, surveyAVX512
	p.hard, p.soft, p.keep = hardAVX512, softAVX512, keepAVX512
	p.flowPrune, p.flowOpen, p.flowClose, p.flowSearch = flowPruneAVX512, flowOpenAVX512, flowCloseAVX512, flowSearchAVX512
	p.distances, p.countBelow, p.keepBelow = distancesAVX512, countBelowAVX512, keepBelowAVX512
	p.filter, p.toPoints, p.fromPoints = filterAVX512, toPointsAVX512, fromPointsAVX512
	return []path{avx2, p}
}
