package vips

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

var tiny = raster.Layout{Width: 2, Height: 1, Model: raster.RGB}

func native(l raster.Layout) []byte {
	m := it.Picture(l)
	m.Meta.ICC = []byte("profile")
	return it.Written(func(w io.Writer) error { return writeNative(w, m.View()) })
}

func TestTheResultIsChecked(t *testing.T) {
	const passOn = `cp "$2" "$3"`
	wider, transparent := tiny, tiny
	wider.Width++
	transparent.Extra, transparent.Alpha = 1, raster.Straight
	for _, c := range []struct {
		script string
		l      raster.Layout
		want   string
	}{
		{"true", tiny, "no usable picture"},
		{`head -c 66 "$2" > "$3"`, tiny, "no usable picture"},
		{passOn + "; exit 1", tiny, "vips failed"},
		{passOn, wider, "2x1 pixels where the file's header has 3x1"},
		{passOn, transparent, "alpha"},
	} {
		it.Mock(t, "vips", c.script)
		fill := func(w io.Writer) error { return writeNative(w, raster.New(tiny).View()) }
		if _, err := Load(t.Context(), "jxlload", fill, c.l); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %q", c.script, err, c.want)
		}
	}
}

func TestTheLoaderIsNamedAndMustNotPaintOverDamage(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	t.Setenv("LOG", log)
	it.Mock(t, "vips", `echo "$@" > "$LOG"; cp "$2" "$3"`)
	want := it.Picture(tiny)
	want.Meta.ICC = []byte("profile")
	got := it.Must(Load(t.Context(), "jxlload", func(w io.Writer) error { return writeNative(w, want.View()) }, tiny))
	it.Same(t, got, want)
	if args := string(it.Must(os.ReadFile(log))); !strings.HasPrefix(args, "jxlload coded pixels.v --fail-on=error ") || string(got.Meta.ICC) != "profile" {
		t.Errorf("arguments %q, profile %q", args, got.Meta.ICC)
	}
}

func FuzzReadNative(f *testing.F) {
	f.Add(native(tiny))
	f.Add(native(raster.Layout{Width: 2, Height: 1, Type: raster.Uint16, Extra: 1}))
	f.Fuzz(func(t *testing.T, b []byte) {
		m, err := readNative(bytes.NewReader(b), tiny)
		if err == nil && (m.Layout != tiny || len(m.Pix) != tiny.RowBytes()) {
			t.Errorf("got %+v", m)
		}
	})
}
