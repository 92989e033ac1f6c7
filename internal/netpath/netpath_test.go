//go:build unix

package netpath

import "testing"

func TestResolve(t *testing.T) {
	for location, want := range map[string]string{
		"":                      "",
		"feed":                  "/repo/src/feed",
		"../feed/":              "/repo/feed/",
		"./":                    "/repo/src/",
		".":                     "/repo/src",
		"/a//b/./c/..":          "/a/b",
		`..\feed`:               `/repo/src/..\feed`,
		`C:\feed`:               `/repo/src/C:\feed`,
		"file:///my%20feed/":    "/my feed/",
		"FILE:///100%":          "/100%",
		"https://a.test/x/../y": "https://a.test/x/../y",
		"https:/a.test":         "/repo/src/https:/a.test",
		"my feed:1":             "/repo/src/my feed:1",
		"s3:bucket":             "s3:bucket",
	} {
		if got := Resolve("/repo/src", location); got != want {
			t.Errorf("Resolve(%q) = %q, want %q", location, got, want)
		}
	}
}

func TestLocalKeepsWindowsForms(t *testing.T) {
	for location, want := range map[string]string{
		"file:///C:/feed":     `C:\feed`,
		"file://server/share": `\\server\share`,
	} {
		if got := Local(location); got != want {
			t.Errorf("Local(%q) = %q, want %q", location, got, want)
		}
	}
}

func TestCombineCleansNothing(t *testing.T) {
	if got := Combine("/ignored", "/a/", "..", "", "b/"); got != "/a/../b/" {
		t.Errorf("got %q", got)
	}
}
