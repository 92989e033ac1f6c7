package general

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"github.com/antchfx/xmlquery"

	"nugo/internal/textfile"
	"nugo/internal/xmltree"
	"nugo/msbuild/internal/escape"
	"nugo/msbuild/internal/model"
)

// maxXMLSize limits the documents that are queried natively. Real MSBuild takes on larger ones.
const maxXMLSize = 4 << 20

func readLinesFromFile(_ context.Context, call *model.Call) error {
	call.Only("File")
	path, err := onePath(call, "File")
	var data []byte
	if err == nil && call.Tracker.FileExists(path) {
		data, err = call.Tracker.ReadFile(path)
	}
	var lines []model.Item
	for line := range strings.FieldsFuncSeq(string(textfile.Decode(data)), func(r rune) bool { return r == '\r' || r == '\n' }) {
		if line = strings.Trim(line, "\x00 \t"); line != "" {
			lines = append(lines, model.NewItem(escape.Encode(line)))
		}
	}
	call.SetItems("Lines", notNull(lines))
	return err
}

// xmlPeek answers queries for text and attributes. How .NET prints a whole element, and
// how it matches names in namespaces, differ from xmlquery's ways, so those are refused.
func xmlPeek(_ context.Context, call *model.Call) error {
	call.Only("XmlInputPath", "XmlContent", "Query")
	document, err := peekInput(call)
	if err != nil {
		return err
	}
	query := call.Required("Query")
	nodes, err := queryAll(document, query)
	if err != nil {
		return fmt.Errorf("XPath %q: %w", query, err)
	}
	var values []model.Item
	for _, node := range nodes {
		value := node.InnerText()
		switch {
		case node.Type == xmlquery.TextNode && strings.TrimSpace(value) == "":
			continue
		case node.Type == xmlquery.AttributeNode && strings.ContainsAny(value, "\t\n"):
			return model.Unsupportedf("XmlPeek of an attribute that spans lines")
		case node.Type != xmlquery.TextNode && node.Type != xmlquery.AttributeNode:
			return model.Unsupportedf("XmlPeek of anything but text and attributes")
		}
		values = append(values, model.NewItem(escape.Encode(value)))
	}
	if len(values) == 0 {
		// Expressions that yield a string or a number come out empty here, and are an error there.
		if strings.Contains(strings.TrimSuffix(beforePredicate(query), "text()"), "(") {
			return model.Unsupportedf("XPath %q", query)
		}
	}
	call.SetItems("Result", notNull(values))
	return nil
}

func beforePredicate(query string) string {
	before, _, _ := strings.Cut(query, "[")
	return before
}

// queryAll turns the panics with which the XPath library rejects some operands into errors.
func queryAll(document *xmlquery.Node, query string) (nodes []*xmlquery.Node, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return xmlquery.QueryAll(document, query)
}

func peekInput(call *model.Call) (*xmlquery.Node, error) {
	text := []byte(call.String("XmlContent"))
	if len(text) == 0 || call.Items("XmlInputPath") != nil {
		path, err := onePath(call, "XmlInputPath")
		if err != nil || len(text) > 0 {
			return nil, model.Unsupportedf("XmlPeek without exactly one input")
		}
		if text, err = readXML(call, path); err != nil {
			return nil, err
		}
	}
	if bytes.Contains(text, []byte("xmlns")) || bytes.Contains(text, []byte("<![CDATA[")) {
		return nil, model.Unsupportedf("XmlPeek in a document with namespaces or CDATA")
	}
	return parseXML(text)
}

func readXML(call *model.Call, path string) ([]byte, error) {
	data, err := call.Tracker.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return textfile.DecodeXML(data)
}

func parseXML(text []byte) (*xmlquery.Node, error) {
	if len(text) > maxXMLSize {
		return nil, model.Unsupportedf("an XML document of more than %d bytes", maxXMLSize)
	}
	return xmltree.Parse(text)
}
