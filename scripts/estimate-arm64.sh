#!/usr/bin/env bash
# Prints llvm-mca's estimate for the longest inner loop of the main kernels on arm64, in NEON
# and in plain Go. An estimate knows no caches or mispredicted branches: it stands in for a
# time where there is no arm64 machine. It needs LLVM.
#
#   scripts/estimate-arm64.sh [CPU]     a model of llvm-mca; default apple-m1
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
GOOS=linux GOARCH=arm64 go build -o "$work/denoise" ./cmd/denoise
package=$(go list ./internal/compute/kernel)

# loop SYMBOL prints the longest loop that holds no other, without its branches.
loop() {
	llvm-objdump --disassemble-symbols="$package.$1" --no-show-raw-insn "$work/denoise" | awk '
		/^ *[0-9a-f]+:/ {
			line["0x" substr($1, 1, length($1) - 1)] = ++n
			branch = $2 ~ /^(b|b\..*|bl|cbn?z|tbn?z|ret)$/
			top = branch && $2 != "bl" ? line[$(NF - 1)] : 0
			if (top > last && n - top > to - from) { from = top; to = n }
			if (top) last = n
			$1 = ""
			sub(/ <.*/, "")
			if (!branch) text[n] = $0
		}
		END { for (i = from; i <= to; i++) if (i in text) print text[i] }'
}

echo "| kernel | path | instructions | multiply-adds | cycles |"
for kernel in mul filter distances flowSearch; do
	for symbol in "${kernel}NEON.abi0" "${kernel}Go"; do
		loop "$symbol" >"$work/loop.s"
		products=$(awk '$1 ~ /^fml[as]$/ { n += 4 } $1 ~ /^fm(add|sub)$/ { n++ } END { print n + 0 }' "$work/loop.s")
		cycles=$(llvm-mca -mtriple=aarch64 -mcpu="${1:-apple-m1}" -iterations=100 "$work/loop.s" | awk '/^Total Cycles/ { printf "%.1f", $3 / 100 }')
		path=${symbol#"$kernel"}
		echo "| $kernel | ${path%.abi0} | $(wc -l <"$work/loop.s") | $products | $cycles |"
	done
done
