#!/usr/bin/env bash
# Builds the release archives and their checksums.
#
#   scripts/release.sh [OS/ARCH...]     default: Linux, macOS and Windows on amd64 and arm64
#
# VERSION names the release (default: git describe) and DIST the output folder
# (default: dist). One commit and one Go version always give the same bytes.
# Needs git, GNU tar, gzip, sha256sum, and zip for Windows.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${DIST:=$root/dist}"
dist=$(cd "$DIST" && pwd)
cd "$root"

(($#)) || set -- {linux,darwin,windows}/{amd64,arm64}
for target; do
	go tool dist list | grep -xF -- "$target" >/dev/null || { echo "release.sh: $target is not an OS/ARCH that Go builds for" >&2; exit 2; }
done
version=${VERSION:-$(git describe --tags --always --dirty)}
[[ $version =~ ^[A-Za-z0-9._+-]+$ ]] || { echo "release.sh: VERSION may hold only letters, digits and ._+-" >&2; exit 2; }
epoch=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}

# Nothing of this machine's settings may reach the archives.
export CGO_ENABLED=0 GOAMD64=v1 GOARM64=v8.0 GOWORK=off LC_ALL=C TZ=UTC
export GOFLAGS="-mod=readonly -tags=urfave_cli_no_docs" # leaves out a Markdown parser that nothing calls
unset GOOS GOARCH GOEXPERIMENT GZIP TAR_OPTIONS ZIPOPT

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

build() { go build -trimpath -buildvcs=false -ldflags "-s -w -X main.release=$version" -o "$1" ./cmd/denoise; }

# notices prints the licences of the code that is linked in, which ask to go with it.
notices() {
	local module dir
	printf '==== Go ====\n\n'
	cat "$(go env GOROOT)/LICENSE"
	go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/denoise | sort -u |
		while read -r module dir; do
			printf '\n==== %s ====\n\n' "$module"
			find "$dir" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' \) | sort | tr '\n' '\0' | xargs -0r cat
		done
}

# What every archive holds beside the binary.
common=$work/common
mkdir -p "$common/completions"
build "$work/host"
"$work/host" man >"$common/denoise.1"
"$work/host" completion bash >"$common/completions/denoise.bash"
"$work/host" completion zsh >"$common/completions/_denoise"
"$work/host" completion fish >"$common/completions/denoise.fish"
git ls-files -z README.md CONTRIBUTING.md docs 'images/*.png' | xargs -0 cp --parents -t "$common"

archives=()
for target; do
	os=${target%/*} arch=${target#*/}
	name=denoise-$version-$os-$arch
	cp -R "$common" "$work/$name"
	GOOS=$os GOARCH=$arch build "$work/$name/"
	GOOS=$os GOARCH=$arch notices >"$work/$name/THIRD-PARTY.txt"
	chmod -R u=rwX,go=rX "$work/$name"
	find "$work/$name" -exec touch -d "@$epoch" {} +
	if [[ $os == windows ]]; then
		archive=$name.zip
		(cd "$work" && find "$name" | sort | zip -q -X -@ "$archive")
	else
		archive=$name.tar.gz
		tar -C "$work" --format=ustar --sort=name --owner=0 --group=0 --numeric-owner -c "$name" | gzip -n >"$work/$archive"
	fi
	mv "$work/$archive" "$dist/"
	archives+=("$archive")
done
cd "$dist"
sha256sum "${archives[@]}" | tee SHA256SUMS
