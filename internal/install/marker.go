package install

import (
	"encoding/json"
	"errors"
	"fmt"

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
	var w jsonout.Writer
	w.BeginObject()
	w.Key("version").Int(2)
	w.Key("contentHash").RelaxedString(m.ContentHash)
	if m.Source != "" {
		w.Key("source").RelaxedString(m.Source)
	}
	w.EndObject()
	return w.Buffer
}

// ReadMarker returns what a package's marker says, without regard to whether the rest is there.
func (p Place) ReadMarker() (contentHash, source string, err error) {
	m, err := readMarker(p.MarkerPath())
	return m.ContentHash, m.Source, err
}

// MarkerFor returns a marker that names no source.
func MarkerFor(contentHash string) []byte { return marker{ContentHash: contentHash}.render() }
