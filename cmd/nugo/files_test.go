package main

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unicode/utf16"

	"nugo/internal/testkit"
)

func inUTF16(order binary.AppendByteOrder) func(string) string {
	return func(text string) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0", "B 1.0.0")
	forms := map[string]func(string) string{
		"bom": func(text string) string { return "\uFEFF" + text }, "little": inUTF16(binary.LittleEndian), "big": inUTF16(binary.BigEndian),
		"crlf": func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") },
		"legacy": func(text string) string {
			if !strings.HasPrefix(text, "<") {
				return text
			}
			return `<?xml version="1.0" encoding="iso-8859-1"?>` + "\n" + strings.ReplaceAll(text, "é", "\xE9")
		},
	}
	var projects []string
	for name, save := range forms {
		id := "Saved." + name
		p := testkit.Package{ID: id, Version: "1.0.0", Metadata: "<title>é</title>" + testkit.Depends("b", " 1.0 ")}
		_, nuspec, _ := strings.Cut(p.Nuspec(), "\n")
		p.Files = map[string]string{id + ".nuspec": save(nuspec)}
		testkit.Publish(t, w.Path(name+"/é"), p)
		w.Write(name+"/nuget.config", save("<configuration>\n<!-- é -->\n<packageSources><add key=\"own\" value=\"é\" /></packageSources>\n</configuration>\n"))
		w.Write(name+"/sub/More.props", save("<Project>\n<PropertyGroup><assemblyname>é"+name+"</assemblyname></PropertyGroup>\n</Project>\n"))
		w.Write(name+"/packages.lock.json", save("{\n// by hand\n\"version\": 1, \"dependencies\": {}\n}\n"))
		w.Write(name+"/"+name+".csproj", save("<Project Sdk=\"Microsoft.NET.Sdk\">\n<Import Project=\"sub\\More.props\" />\n<PropertyGroup>"+net10+"</PropertyGroup>\n"+
			"<ItemGroup><packagereference Include=\" a \"><version>\n 1.0.0\n</version></packagereference><!-- é -->"+reference(id+" 1.0")+"</ItemGroup></Project>\n"))
		projects = append(projects, name+`\`+name+".csproj")
	}
	w.Write("global.json", "\uFEFF{\r\n// any\r\n\"sdk\": { \"rollForward\": \"LatestMajor\" }\r\n}")
	w.Write("All.slnx", inUTF16(binary.LittleEndian)(testkit.Solution(projects...)))
	w.set("NUGO_EVALUATOR=native")
	w.hides(w.agree(), "error")
}

func TestOddPathsStayText(t *testing.T) {
	w := newWorld(t)
	w.publish("A 1.0.0")
	testkit.Publish(t, w.Feed, testkit.Package{ID: "Built", Version: "1.0.0", Files: map[string]string{"build/Built.props": "<Project />", "contentFiles/any/any/a $(b) & c'.txt": ""}})
	var projects []string
	for i, folder := range []string{"with space", "é ü 日本", "100%", "a&b", "$(Name)", "it's", "a;b", "@(x)"} {
		path := fmt.Sprintf("%s/P%d.csproj", folder, i)
		w.Write(path, testkit.Project(net10, reference("A 1.0.0", `Built 1.0.0 GeneratePathProperty="true"`)))
		projects = append(projects, strings.ReplaceAll(path, "&", "&amp;"))
	}
	w.solution(projects...)
	w.agree("--packages", w.Path("../packages/é & '$x' 5%"))
	if runtime.GOOS != "windows" {
		if err := os.Symlink(filepath.Dir(w.Path(projects[0])), w.Path("link")); err != nil {
			t.Fatal(err)
		}
		w.agree("link/P0.csproj")
	}
}
