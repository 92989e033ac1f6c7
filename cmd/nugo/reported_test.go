package main

import (
	"testing"

	"nugo/internal/testkit"
)

func TestRangesThatPrintAlikeAreResolvedApart(t *testing.T) {
	w := newWorld(t)
	w.publish("A 2.0.0", "A 2.0.5", "A 2.5.0", "A 3.0.0")
	w.solution(w.project("minor", "", reference("A 2.*")), w.project("minorFromTen", "", reference("A 2.1*")),
		w.project("patchFromTen", "", reference("A 2.0.1*")), w.project("patch", "", reference("A 2.0.*")))
	w.agree()
}

func TestEachRelativeSourceStartsAtTheWorkingFolder(t *testing.T) {
	w := newWorld(t)
	testkit.Publish(t, w.Path("first"), made("A 1.0.0")...)
	testkit.Publish(t, w.Path("second"), made("B 1.0.0")...)
	w.succeed("nugo", "restore", w.project("app", "", reference("A 1.0.0", "B 1.0.0")), "-s", "first", "-s", "second")
}

func TestOneProjectsSourceDoesNotServeAnother(t *testing.T) {
	w := newWorld(t)
	w.publish("A 2.0.0", "Common 1.0.0")
	testkit.Publish(t, w.Path("extra"), made("A 1.5.0", "Private 1.0.0")...)
	shared := reference("A 1.1.0", "Common 1.0.0")
	w.solution(w.project("first", property("RestoreAdditionalProjectSources", "../extra"), shared+reference("Private 1.0.0")),
		w.project("higher", "", shared), w.project("lacking", "", projectReference("first", "")))
	w.shows(w.agree(), "Unable to find package Private")
}
