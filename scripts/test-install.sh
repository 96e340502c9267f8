#!/usr/bin/env bash
# Checks each way of getting denoise, from fresh clones of the last commit:
# go install, importing the public packages from another module, and a release
# archive, which must also be static and reproducible. Needs Linux and what
# release.sh needs.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone -q "file://$root" one
git clone -q "file://$root" two
cp one/images/noisy.png .
module=$(go -C one list -m)

fail() {
	echo "test-install.sh: $*" >&2
	exit 1
}

denoises() {
	rm -f out.png
	"$1" noisy.png out.png
	"$1" -sigma 0 noisy.png copy.png
	! cmp -s copy.png out.png || fail "$1 changed nothing"
}

echo "go install"
GOBIN=$work/bin go -C one install ./cmd/denoise
denoises bin/denoise

echo "another module runs the public packages' examples"
mkdir user
printf 'module example.com/user\n\nrequire %s v0.0.0\n\nreplace %s => ../one\n' "$module" "$module" >user/go.mod
cp one/go.sum user/
for package in $(go -C one list -f '{{if ne .Name "main"}}{{.ImportPath}}{{end}}' ./... | grep -v /internal); do
	dir=user/examples${package#"$module"}
	mkdir -p "$dir"
	printf 'package %s\n\nimport _ "%s"\n' "${package##*/}" "$package" >"$dir/import.go"
	find "one${package#"$module"}" -maxdepth 1 -name 'example*_test.go' -exec cp {} "$dir" \;
done
go -C user test -mod=mod ./...

echo "another module denoises an image as the command does"
cat >user/main.go <<EOF
package main

import (
	"context"
	"image/png"
	"os"

	"$module"
)

func main() {
	m, err := png.Decode(os.Stdin)
	if err == nil {
		m, err = denoise.Image(context.Background(), m, denoise.Options{})
	}
	if err == nil {
		err = png.Encode(os.Stdout, m)
	}
	if err != nil {
		panic(err)
	}
}
EOF
go -C user run -mod=mod . <noisy.png >library.png
bin/denoise -sigma 0 library.png library.ppm
bin/denoise -sigma 0 out.png command.ppm
cmp library.ppm command.ppm || fail "the root package and the command differ"

echo "release archive"
host=$(go env GOHOSTOS)/$(go env GOHOSTARCH)
one/scripts/release.sh "$host"
(umask 077 && TZ=Asia/Tokyo two/scripts/release.sh "$host")
cmp one/dist/SHA256SUMS two/dist/SHA256SUMS || fail "two clones gave different archives"
(cd one/dist && sha256sum --quiet -c SHA256SUMS)
tar -xzf one/dist/*.tar.gz
! ldd denoise-*/denoise &>/dev/null || fail "the released binary is not static"
denoises denoise-*/denoise
echo ok
