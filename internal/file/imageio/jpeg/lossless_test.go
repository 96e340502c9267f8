package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/dng/dngtest"
)

// wildSamples returns differences of every size, the widest among them.
func wildSamples(n, precision, shift int) []int {
	random := rand.New(rand.NewPCG(1, 2))
	samples := make([]int, n)
	for i := n / 4; i < n; i++ {
		samples[i] = random.IntN(2<<random.IntN(precision)) >> shift << shift
	}
	samples[n/8] = 1 << (precision - 1)
	return samples
}

func littleEndian(samples []int) (b []byte) {
	for _, v := range samples {
		b = binary.LittleEndian.AppendUint16(b, uint16(v))
	}
	return b
}

// readLossless takes the samples in pieces that have nothing to do with the stream's rows.
func readLossless(stream []byte) ([]byte, error) {
	r, err := NewLosslessReader(stream)
	if err != nil {
		return nil, err
	}
	all := make([]byte, 2*min(r.Samples(), 1<<16))
	for piece := range slices.Chunk(all, 14) {
		if err := r.Fill(piece); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func losslessKinds() (kinds []dngtest.Lossless) {
	for predictor := fromLeft; predictor <= lastPredictor; predictor++ {
		kinds = append(kinds,
			dngtest.Lossless{Width: 6, Components: 1 + predictor%4, Precision: 16, Predictor: predictor},
			dngtest.Lossless{Width: 5, Components: 2, Precision: 12, Predictor: predictor, Shift: predictor % 3, RestartRows: 1 + predictor%2})
	}
	return kinds
}

func TestLosslessOfEveryKindIsRead(t *testing.T) {
	for _, kind := range losslessKinds() {
		samples := wildSamples(kind.Width*kind.Components*20, kind.Precision, kind.Shift)
		if got, err := readLossless(kind.Encode(samples)); err != nil || !bytes.Equal(got, littleEndian(samples)) {
			t.Errorf("%+v: the samples differ; error %v", kind, err)
		}
	}
}

func TestLosslessThatIsCutShortIsAnError(t *testing.T) {
	kind := losslessKinds()[1]
	stream := kind.Encode(wildSamples(kind.Width*kind.Components*20, kind.Precision, kind.Shift))
	for n := range len(stream) - len("\xff\xd9") {
		if _, err := readLossless(stream[:n]); !errors.Is(err, codec.ErrDamaged) {
			t.Errorf("%d of %d bytes: error %v", n, len(stream), err)
		}
	}
}

func TestLosslessComesBack(t *testing.T) {
	var w LosslessWriter
	for components := 1; components <= maxComponents; components++ {
		for _, samples := range [][]int{wildSamples(30*components*40, 16, 0), slices.Repeat([]int{1 << 15}, 30*components)} {
			want := littleEndian(samples)
			if got, err := readLossless(w.Encode(want, 30, components)); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%d components: the samples differ; error %v", components, err)
			}
		}
	}
}

func TestNoLosslessCodeIsAllOnes(t *testing.T) {
	var w LosslessWriter
	w.Encode(littleEndian(wildSamples(4000, 16, 0)), 40, 2)
	lengths := w.codeLengths()
	for category, code := range codec.CanonicalCodes(lengths) {
		if lengths[category] == 0 || code == 1<<lengths[category]-1 {
			t.Errorf("category %d has the code %b of %d bits", category, code, lengths[category])
		}
	}
}

func FuzzLossless(f *testing.F) {
	for _, kind := range losslessKinds() {
		f.Add(kind.Encode(wildSamples(kind.Width*kind.Components*3, kind.Precision, kind.Shift)))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		samples, err := readLossless(stream)
		if err != nil {
			return
		}
		again, err := readLossless(new(LosslessWriter).Encode(samples, min(len(samples)/2, 1<<15), 1))
		if err != nil || !bytes.HasPrefix(samples, again) {
			t.Errorf("the samples do not come back; error %v", err)
		}
	})
}
