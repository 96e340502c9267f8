package program_test

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/file/program"
)

var mock = program.Program{Name: "mock-coder", Install: "install mock-tools"}

func newFolder(t *testing.T) *program.Folder {
	f := it.Must(program.NewFolder())
	t.Cleanup(f.Close)
	return f
}

func TestArgumentsStayTextAndTheFolderGoes(t *testing.T) {
	it.Mock(t, mock.Name, `cat in > out; printf '<%s>' "$@" >> out; touch "$TMPDIR/scratch"`)
	parent := t.TempDir()
	t.Setenv("TMPDIR", parent)
	f := newFolder(t)
	it.Must(0, f.Write("in", func(w io.Writer) error {
		_, err := io.WriteString(w, "data")
		return err
	}))
	it.Must(0, f.Run(t.Context(), mock, "a b", "$HOME;*"))
	out := it.Must(f.Open("out"))
	defer out.Close()
	if got := string(it.Must(io.ReadAll(out))); got != "data<a b><$HOME;*>" {
		t.Errorf("the program wrote %q", got)
	}
	f.Close()
	if left := it.Must(os.ReadDir(parent)); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestFailuresAreOneShortLine(t *testing.T) {
	if err := newFolder(t).Run(t.Context(), mock); err == nil || !strings.HasSuffix(err.Error(), "; install mock-tools") {
		t.Errorf("without the program: %v", err)
	}
	for script, want := range map[string]string{
		"exit 3": "mock-coder failed: exit status 3",
		`printf 'chatter\nno \033room\n\n' >&2; exit 1`: `mock-coder failed: "no \x1broom"`,
		`printf '%09000d' 0 >&2; exit 1`:                `mock-coder failed: "` + strings.Repeat("0", 300) + `"`,
	} {
		it.Mock(t, mock.Name, script)
		if err := newFolder(t).Run(t.Context(), mock); err == nil || err.Error() != want {
			t.Errorf("%s: error %v, want %s", script, err, want)
		}
	}
}

func TestTheContextEndsTheProgram(t *testing.T) {
	it.Mock(t, mock.Name, "sleep 20; touch finished")
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	f := newFolder(t)
	if err := f.Run(ctx, mock); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("error %v", err)
	}
	if _, err := f.Open("finished"); err == nil {
		t.Error("the program ran to its end")
	}
}
