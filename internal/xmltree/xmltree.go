// Package xmltree parses XML strictly. It fetches nothing, and expands only the predefined entities.
package xmltree

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/antchfx/xmlquery"
)

// Parse takes UTF-8, whatever the declaration says, such as textfile.DecodeXML gives.
func Parse(text []byte) (*xmlquery.Node, error) {
	document, err := xmlquery.ParseWithOptions(bytes.NewReader(text), xmlquery.ParserOptions{Decoder: &xmlquery.DecoderOptions{
		Strict: true, CharsetReader: func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil },
	}})
	if err != nil && strings.HasSuffix(err.Error(), "invalid XML document") {
		return nil, errors.New("the root element is missing")
	}
	return document, err
}
