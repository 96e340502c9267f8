package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/denoise/denoise/internal/engine/pipeline"
)

// clip returns YUV4MPEG2 without noise, of waves that drift. Each plane is width×height over its divisor.
func clip(tags string, width, height, frames int, divisors ...int) []byte {
	b := fmt.Appendf(nil, "YUV4MPEG2 W%d H%d F25:1 %s\n", width, height, tags)
	for t := range frames {
		b = append(b, "FRAME\n"...)
		for p, d := range divisors {
			for y := 0; y < height; y += d {
				for x := 0; x < width; x += d {
					b = append(b, byte(128+float64(60/d)*math.Sin(float64(x+t+9*p)/5)*math.Cos(float64(y*(y+x))/400)))
				}
			}
		}
	}
	return b
}

// cmdClip writes 4:2:0 video: clip FILE WIDTH HEIGHT FRAMES TAG...
func cmdClip(ts *testscript.TestScript, _ bool, args []string) {
	var n [3]int
	for i := range n {
		var err error
		n[i], err = strconv.Atoi(args[1+i])
		ts.Check(err)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), clip(strings.Join(args[4:], " "), n[0], n[1], n[2], 1, 2, 2), 0o666))
}

func TestFramesComeOutWhileThePipeIsOpen(t *testing.T) {
	needCommand(t)
	stream := clip("Cmono", 24, 24, 30, 1)
	cmd := exec.CommandContext(t.Context(), "denoise", "-sigma", "5", "-quiet", "-", "-")
	in, err := cmd.StdinPipe()
	check(t, err)
	out, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	_, err = in.Write(stream)
	check(t, err)
	early := make([]byte, len(stream)/2)
	_, err = io.ReadFull(out, early)
	check(t, err)
	check(t, in.Close())
	rest, err := io.ReadAll(out)
	check(t, err)
	check(t, cmd.Wait())
	if len(early)+len(rest) != len(stream) || bytes.Count(append(early, rest...), []byte("FRAME\n")) != 30 {
		t.Errorf("%d and %d bytes came out of %d", len(early), len(rest), len(stream))
	}
}

func TestAFailureDoesNotWaitForASilentPipe(t *testing.T) {
	needCommand(t)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "denoise", "-sigma", "0", "-frames", "0", "-", "-")
	in, err := cmd.StdinPipe()
	check(t, err)
	out, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())

	// There are just enough frames for the first to be done. By then nobody reads the output.
	s := pipeline.Sequence{Options: pipeline.Defaults()}
	stream := clip("Cmono", 2, 2, s.Delay()+1, 1)
	header := bytes.IndexByte(stream, '\n') + 1
	_, err = in.Write(stream[:header])
	check(t, err)
	_, err = io.ReadFull(out, make([]byte, header))
	check(t, err)
	check(t, out.Close())
	_, err = in.Write(stream[header:])
	check(t, err)
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitFailed {
		t.Errorf("got %v", err)
	}
}

// Video changes depth by shifts, so black stays black and gray has no colour.
func TestVideoDepthKeepsLevels(t *testing.T) {
	needCommand(t)
	const limited, wide, full = "W1 H1 C444\nFRAME\n\x10\x80\xf0", "W1 H1 C444p16\nFRAME\n\x00\x10\x00\x80\x00\xf0", "W1 H1 XCOLORRANGE=FULL "
	for _, c := range [][3]string{
		{limited, "16", wide}, {wide, "8", limited},
		{"W1 H1 C444p10 XYSCSS=444P10\nFRAME\n\x40\x00\x00\x02\xc0\x03", "8", limited},
		{full + "C444\nFRAME\n\xff\x80\x80", "16", full + "C444p16\nFRAME\n\xff\xff\x00\x80\x00\x80"},
	} {
		cmd := exec.Command("denoise", "-sigma", "0", "-depth", c[1], "-", "-")
		cmd.Stdin = strings.NewReader("YUV4MPEG2 " + c[0])
		if got, err := cmd.Output(); err != nil || string(got) != "YUV4MPEG2 "+c[2] {
			t.Errorf("%q at depth %s gives %q and %v", c[0], c[1], got, err)
		}
	}
}
