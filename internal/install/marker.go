package install

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"

	"nugo/internal/jsonout"
	"nugo/internal/textfile"
)

const maxMarkerSize = 1 << 20

var errDamagedMarker = errors.New("it is not a package's metadata")

// marker is the content of .nupkg.metadata.
type marker struct {
	ContentHash string `json:"contentHash"`
	Source      string `json:"source"`
}

func readMarker(path string) (m marker, err error) {
	buffer := buffers.Get().(*buffer)
	defer buffers.Put(buffer)
	data, err := readFile(buffer[:0], path, maxMarkerSize)
	if err != nil {
		return m, err
	}
	if json.Unmarshal(textfile.Decode(data), &m) != nil || m.ContentHash == "" {
		return m, fmt.Errorf("cannot read %s: %w", path, errDamagedMarker)
	}
	return m, nil
}

func (m marker) render() []byte {
	lines := []string{"{", `  "version": 2,`, `  "contentHash": ` + quote(m.ContentHash)}
	if m.Source != "" {
		lines[2] += ","
		lines = append(lines, `  "source": `+quote(m.Source))
	}
	return []byte(strings.Join(append(lines, "}"), jsonout.Newline()))
}

// quote escapes as System.Text.Json's relaxed encoder does, which writes this file alone.
func quote(text string) string {
	const short, letters = "\"\\\b\f\n\r\t", `"\bfnrt`
	var quoted strings.Builder
	for _, r := range text {
		if i := strings.IndexRune(short, r); i >= 0 {
			quoted.WriteString(`\` + letters[i:i+1])
		} else if r <= 0xFFFF && r != 0xFEFF && (unicode.IsPrint(r) || unicode.Is(unicode.Cf, r)) {
			quoted.WriteRune(r)
		} else {
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&quoted, `\u%04X`, unit)
			}
		}
	}
	return `"` + quoted.String() + `"`
}

// ReadMarker returns what a package's marker says, without regard to whether the rest is there.
func (p Place) ReadMarker() (contentHash, source string, err error) {
	m, err := readMarker(p.MarkerPath())
	return m.ContentHash, m.Source, err
}

// MarkerFor returns a marker that names no source.
func MarkerFor(contentHash string) []byte { return marker{ContentHash: contentHash}.render() }
