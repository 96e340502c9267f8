package scorecard

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestVideoGivesTheFieldsOfItsLuma(t *testing.T) {
	const frames = "FRAME\naabbuvFRAME\nccdduv"
	for rest, want := range map[string]string{
		"Ip\n" + frames: "[aabb ccdd]", "It\n" + frames: "[aa cc][bb dd]", "Ip\n": "it has no frames", "Ip\nFRAME\na": "cut short",
	} {
		path := filepath.Join(t.TempDir(), "clip.y4m")
		if err := os.WriteFile(path, []byte("YUV4MPEG2 W2 H2 "+rest), 0o666); err != nil {
			t.Fatal(err)
		}
		sequences, err := readSequences(path)
		got := ""
		for _, sequence := range sequences {
			var samples []string
			for _, m := range sequence {
				samples = append(samples, string(m.Pix))
			}
			got += fmt.Sprint(samples)
		}
		if got != want && (err == nil || !strings.HasSuffix(err.Error(), want)) {
			t.Errorf("%q gives %s and the error %v, want %s", rest, got, err, want)
		}
	}
}
