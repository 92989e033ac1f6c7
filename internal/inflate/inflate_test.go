package inflate

import (
	"bytes"
	"compress/flate"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"testing"
	"testing/iotest"

	library "github.com/klauspost/compress/flate"
)

func deflate(t testing.TB, content []byte, level int, flushEvery int) []byte {
	var packed bytes.Buffer
	w, err := flate.NewWriter(&packed, level)
	if err != nil {
		t.Fatal(err)
	}
	for ; len(content) > flushEvery; content = content[flushEvery:] {
		w.Write(content[:flushEvery])
		w.Flush()
	}
	w.Write(content)
	w.Close()
	return packed.Bytes()
}

// sample mixes noise, bytes so uneven that their codes get long, and repeats at every distance.
func sample(random *rand.Rand, size int) []byte {
	var content []byte
	for len(content) < size {
		length, kind := 1+random.IntN(1<<random.IntN(13)), random.IntN(3)
		distance := 1 + random.IntN(1<<random.IntN(16))
		for range length {
			switch {
			case kind == 0 && distance <= len(content):
				content = append(content, content[len(content)-distance])
			case kind == 1 && size%2 == 0:
				content = append(content, byte(random.Uint32()))
			default:
				content = append(content, byte(random.ExpFloat64()*4))
			}
		}
	}
	return content[:size]
}

func TestUnpacksWhatWasPacked(t *testing.T) {
	random, d := rand.New(rand.NewPCG(1, 2)), new(Decoder)
	for round := range 400 {
		content := sample(random, random.IntN(1<<random.IntN(21)))
		level := []int{flate.NoCompression, flate.HuffmanOnly, flate.BestSpeed, flate.DefaultCompression}[round%4]
		packed := deflate(t, content, level, 16<<random.IntN(20))
		for _, size := range []int{len(content), random.IntN(len(content) + 1)} {
			var got bytes.Buffer
			if err := d.Copy(&got, iotest.HalfReader(bytes.NewReader(packed)), int64(size)); err != nil || !bytes.Equal(got.Bytes(), content[:size]) {
				t.Fatalf("round %d: %d bytes of %d wanted: got %d, %v", round, size, len(content), got.Len(), err)
			}
		}
		if err := d.Copy(io.Discard, bytes.NewReader(packed), int64(len(content))+1); err != ErrShort {
			t.Fatalf("round %d: one byte too many gave %v", round, err)
		}
	}
}

func TestCutStreamsAreShort(t *testing.T) {
	content, d := sample(rand.New(rand.NewPCG(3, 4)), 3001), new(Decoder)
	for _, level := range []int{flate.NoCompression, flate.DefaultCompression} {
		packed := deflate(t, content, level, 700)
		// The end mark and an empty last block follow the data.
		for cut := range len(packed) - 8 {
			if err := d.Copy(io.Discard, bytes.NewReader(packed[:cut]), int64(len(content))); err != ErrShort {
				t.Fatalf("level %d, cut at %d of %d: %v", level, cut, len(packed), err)
			}
		}
	}
}

func TestCorruptStreams(t *testing.T) {
	for name, packed := range map[string]string{
		"unknown kind of block":   "\x07",
		"stored sizes disagree":   "\x01\x01\x00\x01\x00a",
		"match before the start":  "\x03\x02\x00",
		"unused length symbol":    "\x1b\x03",
		"unused distance symbol":  "\x4b\x04\x3e",
		"too many literal codes":  "\xfd\x00\x00",
		"too many short codes":    "\x05\x00\x92\x04",
		"repeat with none before": "\x05\x00\x02\x24",
	} {
		packed += string(make([]byte, 64))
		if _, err := io.ReadAll(flate.NewReader(bytes.NewBufferString(packed))); err == nil {
			t.Errorf("%s: Go's decoder accepts it", name)
		}
		if err := new(Decoder).Copy(io.Discard, bytes.NewBufferString(packed), 100); err != ErrCorrupt {
			t.Errorf("%s: %v", name, err)
		}
	}
}

type failingWriter struct{ err error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.err }

func TestPassesOnOtherErrors(t *testing.T) {
	fault, d := errors.New("the disk failed"), new(Decoder)
	content := sample(rand.New(rand.NewPCG(5, 6)), 1<<20)
	packed := deflate(t, content, flate.BestSpeed, len(content))
	for _, size := range []int64{10, int64(len(content))} {
		if err := d.Copy(failingWriter{fault}, bytes.NewReader(packed), size); err != fault {
			t.Errorf("writing %d bytes: %v", size, err)
		}
	}
	for _, good := range []int{0, len(packed) / 2} {
		if err := d.Copy(io.Discard, io.MultiReader(bytes.NewReader(packed[:good]), iotest.ErrReader(fault)), int64(len(content))); err != fault {
			t.Errorf("reading past %d bytes: %v", good, err)
		}
	}
}

// FuzzInflate takes Go's decoder for the oracle.
func FuzzInflate(f *testing.F) {
	random, d := rand.New(rand.NewPCG(7, 8)), new(Decoder)
	for level := flate.HuffmanOnly; level <= flate.BestCompression; level++ {
		f.Add(deflate(f, sample(random, 40<<random.IntN(7)), level, 500))
	}
	f.Fuzz(func(t *testing.T, packed []byte) {
		const most = 1 << 20
		want, wantErr := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(packed)), most))
		var got bytes.Buffer
		err := d.Copy(&got, bytes.NewReader(packed), int64(len(want)))
		// Go's decoder finds out late that a block has no code for its end.
		if err != nil && wantErr == nil && len(want) < most || err == nil && !bytes.Equal(got.Bytes(), want) {
			t.Fatalf("got %d bytes and %v, want %d and %v", got.Len(), err, len(want), wantErr)
		}
		// It also wants bits beyond the last symbol of a stream that is cut off.
		if len(want) < most && wantErr != io.ErrUnexpectedEOF && d.Copy(io.Discard, bytes.NewReader(packed), int64(len(want))+1) == nil {
			t.Fatalf("got more than the %d bytes before %v", len(want), wantErr)
		}
	})
}

// BenchmarkInflate unpacks this executable, beside the fastest library.
func BenchmarkInflate(b *testing.B) {
	content, err := os.ReadFile(os.Args[0])
	if err != nil {
		b.Fatal(err)
	}
	packed, d := deflate(b, content, flate.DefaultCompression, len(content)), new(Decoder)
	for name, unpack := range map[string]func() error{
		"own": func() error { return d.Copy(io.Discard, bytes.NewReader(packed), int64(len(content))) },
		"klauspost": func() error {
			_, err := io.Copy(io.Discard, library.NewReader(bytes.NewReader(packed)))
			return err
		},
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(content)))
			for b.Loop() {
				if err := unpack(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
