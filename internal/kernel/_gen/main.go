// Command _gen writes the assembly of package kernel. Each kernel is described
// once, over an instruction set, and does what its Go twin does.
package main

import (
	"log"
	"os"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	// Signatures use the package's types. It is loaded as arm64 sees it, which
	// needs none of the stubs that this run is about to write.
	if err := os.Setenv("GOARCH", "arm64"); err != nil {
		log.Fatal(err)
	}
	if err := os.Chdir(".."); err != nil {
		log.Fatal(err)
	}
	build.Package("github.com/denoise/denoise/internal/kernel")
	if err := os.Chdir("_gen"); err != nil {
		log.Fatal(err)
	}

	cosines := cosineTables()
	for _, s := range []isa{avx2, avx512} {
		s.mul()
		s.columnDCT(cosines)
		s.gatherLanes()
		s.scatterLanes()
		s.scale()
		s.survey()
		s.hard()
		s.soft()
		s.keep()
		s.flowPrune()
		s.flowOpen()
		s.flowClose()
		s.flowSearch()
		s.distances()
		s.countBelow()
		s.keepBelow()
		s.filter()
		s.toPoints()
		s.fromPoints()
	}
	transpose()
	blend()
	centre()
	columnEnergy()
	whitenPivot()
	gatherPatches()
	scatterPatches()
	build.Generate()
}
