#!/usr/bin/env bash
# Runs Go tests on an emulated AVX-512 CPU, for machines that lack one.
#
#   scripts/test-avx512.sh [PACKAGE...] [TEST FLAG...]
#   scripts/test-avx512.sh ./internal/compute/kernel ./dct -v -short -run 'Twin'
#
# The default package is ./internal/compute/kernel. The tests boot inside Bochs, with no
# network, and see their own testdata folder and any DENOISE_* variables. The
# exit status is theirs. Expect code to run some hundred times slower than
# usual; TIMEOUT (seconds, default 1800) bounds the whole run.
#
# It needs Debian on amd64 and
#   apt-get install --no-install-recommends \
#       bochs bochs-term bochsbios vgabios isolinux syslinux-common genisoimage cpio
# The guest's kernel and shell are unpacked into the user's cache, not installed.
set -euo pipefail
cd "$(dirname "$0")/.."

cache=${XDG_CACHE_HOME:-$HOME/.cache}/denoise-avx512
isolinux=/usr/lib/ISOLINUX/isolinux.bin
ldlinux=/usr/lib/syslinux/modules/bios/ldlinux.c32

die() {
	echo "test-avx512: $*" >&2
	exit 2
}

# quote prints its arguments as words for the guest's shell.
quote() {
	local word
	for word; do printf "'%s' " "${word//\'/\'\\\'\'}"; done
}

# fetch_guest fills the cache with a kernel and a static shell.
fetch_guest() {
	local kernel deb
	kernel=$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends: linux-image/ && !n++ {print $2}')
	mkdir -p "$cache" "$work/debs"
	(cd "$work/debs" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$kernel" busybox-static)
	for deb in "$work"/debs/*.deb; do dpkg -x "$deb" "$work/debs"; done
	find "$work/debs" -type f -path '*/bin/busybox' -exec cp {} "$cache" \;
	mv "$work"/debs/boot/vmlinuz-* "$cache/vmlinuz"
}

# build_root lays out the guest's files: each test binary, and an init that runs them.
build_root() {
	local root=$work/root list path dir name
	mkdir -p "$root"/{dev,proc,tmp}
	cp "$cache/busybox" "$root"
	list=$(go list -f '{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}} {{.Dir}}{{end}}' "${packages[@]}")
	[[ $list ]] || die "no tests in ${packages[*]}"
	{
		cat <<-'END'
			#!/busybox sh
			/busybox mount -t proc proc /proc
			/busybox mount -t devtmpfs dev /dev
			/busybox stty -onlcr
			status=0
			/busybox grep -q avx512f /proc/cpuinfo || { echo "the guest has no AVX-512"; status=2; }
		END
		for name in "${!DENOISE_@}"; do echo "export $(quote "$name=${!name}")"; done
		while read -r path dir; do
			mkdir -p "$root/$path"
			[[ ! -d $dir/testdata ]] || cp -r "$dir/testdata" "$root/$path"
			CGO_ENABLED=0 GOOS=linux GOARCH=amd64 go test -c -ldflags='-s -w' -o "$root/$path/test" "$path" >&2
			echo "cd $(quote "/$path")"
			echo "if ./test $(quote "${flags[@]}"); then echo 'ok  ' $(quote "$path"); else echo FAIL $(quote "$path"); status=1; fi"
		done <<<"$list"
		# stty waits for the serial port to drain.
		echo 'echo "guest exit status $status"; /busybox stty onlcr; /busybox poweroff -f'
	} >"$root/init"
	chmod +x "$root/init"
}

# build_disc makes the boot disc and the emulator's configuration.
build_disc() {
	mkdir "$work/disc"
	cp "$isolinux" "$ldlinux" "$cache/vmlinuz" "$work/disc"
	(cd "$work/root" && find . | cpio --quiet -o -H newc) >"$work/disc/initrd"
	# Bochs reports wrong sizes for the compacted XSAVE area, and Linux would
	# answer by turning AVX off; so hide XSAVEC (321) and XSAVES (323) from it.
	# The rest skips work that is slow under emulation.
	local options=(
		console=ttyS0,115200 quiet loglevel=1 panic=-1 noxsaves clearcpuid=321,323
		nokaslr mitigations=off nosmp tsc=reliable no_timer_check pci=off audit=0
		cryptomgr.notests init_on_alloc=0 lsm=capability nowatchdog
		initcall_blacklist=tracer_init_tracefs,ftrace_check_for_weak_functions,init_kprobe_trace,load_system_certificate_list,bpf_rstat_kfunc_init,kfunc_init,bpf_key_sig_kfuncs_init,bpf_prog_test_run_init,bpf_tcp_ca_kfunc_init,cubictcp_register,crypto_kdf108_init,blake2s_mod_init,slab_sysfs_init
	)
	printf 'default linux\nlabel linux\nkernel vmlinuz\nappend initrd=initrd %s\n' "${options[*]}" >"$work/disc/isolinux.cfg"
	genisoimage -quiet -o "$work/disc.iso" -b isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table "$work/disc"
	cat >"$work/bochsrc" <<-'END'
		display_library: term
		cpu: model=corei7_skylake_x, ips=100000000, reset_on_triple_fault=0
		memory: guest=1024, host=1024
		clock: sync=none
		romimage: file=/usr/share/bochs/BIOS-bochs-latest, options=fastboot
		vgaromimage: file=/usr/share/bochs/VGABIOS-lgpl-latest
		ata0-master: type=cdrom, path=disc.iso, status=inserted
		boot: cdrom
		com1: enabled=1, mode=file, dev=console
		speaker: enabled=0
		sound: driver=dummy
		log: bochs.log
		panic: action=fatal
		error: action=ignore
	END
}

packages=() flags=()
while (($#)) && [[ $1 != -* ]]; do
	packages+=("$1")
	shift
done
((${#packages[@]})) || packages=(./internal/compute/kernel)
# A test binary wants -test.run where go test takes -run.
for flag; do
	case ${flag%%=*} in
	-v | -run | -skip | -short | -count | -failfast | -list | -timeout | -bench | -benchtime) flag=-test.${flag#-} ;;
	esac
	flags+=("$flag")
done

for need in bochs genisoimage cpio; do
	command -v $need >/dev/null || die "$need is missing; the top of $0 lists the packages to install"
done
[[ -f $isolinux && -f $ldlinux ]] || die "isolinux is missing; the top of $0 lists the packages to install"

work=$(mktemp -d) emulator=
trap '[[ ! $emulator ]] || kill $emulator 2>/dev/null; rm -rf "$work"' EXIT
[[ -f $cache/vmlinuz ]] || fetch_guest
build_root
build_disc

cd "$work"
printf 'continue\nquit\n' >debugger # Debian's Bochs starts in its debugger
: >console
TERM=vt100 timeout -k 1 "${TIMEOUT:-1800}" bochs -q -f bochsrc -rc debugger </dev/null >screen 2>&1 &
emulator=$!
tail -n +1 -s 0.2 -f --pid=$emulator console | sed -u '/^guest exit status/,$d'
emulator=

status=$(sed -n 's/^guest exit status \([0-9]*\).*/\1/p' console)
[[ $status ]] || die "the guest crashed or ran out of time; Bochs said: $(tail -n 5 bochs.log screen)"
exit "$status"
