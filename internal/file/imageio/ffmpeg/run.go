// Package ffmpeg reads and writes video in containers through the installed ffmpeg and ffprobe.
//
// One ffmpeg decodes the video to raw frames, each with its timestamp. Another takes the frames
// back, encodes them, and copies all else from the input. What the output can hold is not
// listed here, since it differs from one ffmpeg to the next: a plan is tried on one frame
// before the work starts, and the finished file is compared with the input.
package ffmpeg

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/program"
)

const install = "install ffmpeg (Debian, Ubuntu, Homebrew, winget) or ffmpeg-free (Fedora)"

var (
	ffmpeg  = program.Program{Name: "ffmpeg", Install: install}
	ffprobe = program.Program{Name: "ffprobe", Install: install}
)

// Find returns an error that says what to install, unless the programs are there.
func Find() error { return cmp.Or(ffmpeg.Find(), ffprobe.Find()) }

// words splits arguments of our own, which never hold text from a user or a file.
func words(text string) []string { return strings.Fields(text) }

// A job is one run of ffmpeg or ffprobe.
type job struct {
	program program.Program
	args    []string
	in      io.Reader
	out     io.Writer
	listen  func(line string) // if set, it hears all that the program says, and not only its errors

	complaints []string // the first errors that the program has told of, whether or not it failed
	// failedToWrite is set if it could not complete its output, after which ffmpeg 5 still exits with 0.
	failedToWrite bool
}

// mostComplaints is how many of ffmpeg's errors a message quotes. The first ones have
// the cause, and the rest only what followed from it.
const mostComplaints = 2

// complaint matches an error, as in "[mp4 @ 0x55d0] [error] text".
var complaint = regexp.MustCompile(`\[(?:error|fatal|panic)\]:? *(\S.*)`)

var writeFailure = regexp.MustCompile(`Error (writing trailer|closing file|muxing)|av_interleaved_write_frame`)

func (j *job) hear(line string) {
	if j.listen != nil {
		j.listen(line)
	}
	j.failedToWrite = j.failedToWrite || writeFailure.MatchString(line)
	found := complaint.FindStringSubmatch(line)
	if found != nil && len(j.complaints) < mostComplaints && !slices.Contains(j.complaints, found[1]) {
		j.complaints = append(j.complaints, found[1])
	}
}

// reason quotes the program's complaints.
func (j *job) reason() string {
	text := strings.Join(j.complaints, " / ")
	for _, arg := range j.args {
		if strings.HasPrefix(arg, "file:") { // our name for it would mean nothing to the user
			text = strings.NewReplacer("file "+arg, "the file", arg, "the file").Replace(text)
		}
	}
	return fmt.Sprintf("%.300q", text)
}

// run runs the job to its end.
func (j *job) run(ctx context.Context, folder *program.Folder) error {
	level := "level+error"
	if j.listen != nil {
		level = "level+info"
	}
	args := []string{"-hide_banner", "-v", level}
	if j.program == ffmpeg {
		args = append(args, "-nostdin", "-nostats", "-y")
	}
	streams := program.Streams{In: j.in, Out: j.out, Err: &lineWriter{each: j.hear}}
	err := folder.Pipe(ctx, j.program, streams, append(args, j.args...)...)
	if err != nil && ctx.Err() == nil && j.complaints != nil {
		return fmt.Errorf("%s failed: %s", j.program.Name, j.reason())
	}
	return err
}

// start runs the job in the background, and then closes the program's end of a pipe, so that
// our end learns of it. The function that it returns waits for the result.
func (j *job) start(ctx context.Context, folder *program.Folder, itsEnd *os.File) (wait func() error) {
	var err error
	ended := make(chan struct{})
	go func() {
		err = j.run(ctx, folder)
		_ = itsEnd.Close() // we never used it
		close(ended)
	}()
	return func() error {
		<-ended
		return err
	}
}

// longestLine bounds what is kept of a line. The ones that matter are far shorter.
const longestLine = 1 << 12

// A lineWriter passes on each whole line that is written to it.
type lineWriter struct {
	each func(line string)
	line []byte
}

func (w *lineWriter) Write(p []byte) (int, error) {
	for piece := range bytes.Lines(p) {
		w.line = append(w.line, piece[:min(len(piece), longestLine-len(w.line))]...)
		if bytes.HasSuffix(piece, []byte("\n")) {
			w.each(strings.TrimSpace(string(w.line)))
			w.line = w.line[:0]
		}
	}
	return len(p), nil
}
