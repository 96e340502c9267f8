package main

import (
	"errors"
	"fmt"
	"go/constant"
	"go/format"
	"go/types"
	"os"
	"strings"

	"github.com/mmcloughlin/avo/gotypes"
	"golang.org/x/tools/go/packages"
)

// twins is package kernel, which gives the signatures, constants and field offsets.
type twins struct{ *types.Package }

func load(dir string) (twins, error) {
	// On this architecture the package needs none of the files that are to be written.
	env := append(os.Environ(), "GOOS=linux", "GOARCH=riscv64")
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, Dir: dir, Env: env}, ".")
	if err != nil {
		return twins{}, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return twins{}, errors.New("package kernel does not compile")
	}
	return twins{loaded[0].Types}, nil
}

func (t twins) constant(name string) int {
	value, _ := constant.Int64Val(t.Scope().Lookup(name).(*types.Const).Val())
	return int(value)
}

func (t twins) real(name string) float32 {
	value, _ := constant.Float32Val(t.Scope().Lookup(name).(*types.Const).Val())
	return value
}

// offsetOf returns the offset in bytes of a field of a struct.
func (t twins) offsetOf(structure, field string) int {
	var fields []*types.Var
	for f := range t.Scope().Lookup(structure).Type().Underlying().(*types.Struct).Fields() {
		if fields = append(fields, f); f.Name() == field {
			return int(gotypes.Sizes.Offsetsof(fields)[len(fields)-1])
		}
	}
	panic("no field " + field)
}

func (t twins) sizeOf(name string) int {
	return int(gotypes.Sizes.Sizeof(t.Scope().Lookup(name).Type()))
}

// A path is a back end, and the suffix of its functions.
type path struct {
	suffix string
	backEnd
}

// declare has each path write every kernel, and returns the Go file that declares them.
// A wide path takes the narrow kernels from the first.
func (t twins) declare(paths ...path) string {
	var tables, functions string
	for _, p := range paths {
		tables += fmt.Sprintf("var %s = path{\nname: %[1]q,\nflowWidth: %d,\n", strings.ToLower(p.suffix), p.width())
		for _, k := range kernels {
			if k.narrow && p.width() > narrowWidth {
				tables += fmt.Sprintf("%s: %[1]s%s,\n", k.name, paths[0].suffix)
				continue
			}
			name, signature := k.name+p.suffix, gotypes.NewSignature(t.Package, t.Scope().Lookup(k.name+"Go").Type().(*types.Signature))
			tables, functions = tables+fmt.Sprintf("%s: %s,\n", k.name, name), functions+fmt.Sprintf("//go:noescape\nfunc %s%s\n\n", name, signature)
			p.begin(name, signature)
			k.describe(isa{p.backEnd, t, signature})
			p.end()
		}
		tables += "}\n\n"
	}
	source, err := format.Source([]byte(header + "package kernel\n\n" + tables + functions))
	if err != nil {
		panic(err)
	}
	return string(source)
}
