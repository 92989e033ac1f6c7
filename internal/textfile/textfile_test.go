package textfile_test

import (
	"strings"
	"testing"

	"nugo/internal/textfile"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":           "<é",
		"UTF-8, BOM":      "\xEF\xBB\xBF<é",
		"UTF-16 LE, BOM":  "\xFF\xFE<\x00\xE9\x00",
		"UTF-16 BE, BOM":  "\xFE\xFF\x00<\x00\xE9",
		"UTF-16 LE, bare": "<\x00\xE9\x00",
		"UTF-32 LE, BOM":  "\xFF\xFE\x00\x00<\x00\x00\x00\xE9\x00\x00\x00",
		"Windows-1252":    "<?xml version='1.0' encoding = 'Windows-1252'?><\xE9",
		"ISO-8859-1":      "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><\xE9",
	} {
		text, err := textfile.DecodeXML([]byte(data))
		if _, after, declared := strings.Cut(string(text), "?>"); declared {
			text = []byte(after)
		}
		if err != nil || string(text) != "<é" {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
	}
}

func TestUnknownEncodingIsNamed(t *testing.T) {
	_, err := textfile.DecodeXML([]byte("<?xml version='1.0' encoding='klingon'?><\xE9"))
	if err == nil || !strings.Contains(err.Error(), "klingon") {
		t.Errorf("got %v", err)
	}
}
