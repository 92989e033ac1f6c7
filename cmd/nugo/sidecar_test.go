//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"nugo/internal/testkit"
	"nugo/internal/testkit/feedserver"
)

type sidecarStatus struct {
	Running            bool
	PID                int
	Requests, Restores int
}

func (w *world) sidecar() (status sidecarStatus) {
	if err := json.Unmarshal([]byte(w.succeed("nugo", "host", "status", "--json")), &status); err != nil {
		w.t.Fatal(err)
	}
	return status
}

// editorRequest calls nugo as the design-time target does.
func (w *world) editorRequest(project, framework string) *exec.Cmd {
	command := exec.CommandContext(w.t.Context(), "nugo", "Recursive=True;HideWarningsAndErrors=True", "MSBuild.exe", w.Path(project))
	properties := "\x02\x00\x00\x00"
	for _, text := range []string{"DesignTimeBuild", "true", "TargetFramework", framework} {
		properties += string(rune(len(text))) + text
	}
	command.Dir, command.Env, command.Stdin = w.Root, w.Variables, strings.NewReader(properties)
	return command
}

// burst sends twenty requests at once, and returns how many of them restored.
func (w *world) burst(project string, meanwhile func()) (restored int) {
	outputs := make([]string, 20)
	var group sync.WaitGroup
	for i := range outputs {
		group.Go(func() {
			output, err := w.editorRequest(project, []string{"net10.0", "net8.0"}[i%2]).CombinedOutput()
			if outputs[i] = string(output); err != nil || strings.Contains(outputs[i], `"MessageType":2`) || strings.Contains(outputs[i], "[ERR]") {
				w.t.Errorf("request %d: %v\n%s", i, err, output)
			}
		})
	}
	meanwhile()
	group.Wait()
	return strings.Count(strings.Join(outputs, ""), `"Restored `)
}

func (w *world) await(what string, holds func() bool) {
	w.t.Helper()
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			w.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func newEditor(t *testing.T) (w *world, server *feedserver.Server, project string) {
	w = newWorld(t)
	w.stopSidecarAfterwards()
	server = w.serve(feedserver.Options{}, "A 1.0.0")
	w.configure(".", server.Source("feed"), "")
	return w, server, w.project("App", property("TargetFrameworks", "net10.0;net8.0"), reference("A 1.0.0"))
}

func TestTwentyRequestsCauseOneRestore(t *testing.T) {
	w, server, project := newEditor(t)
	w.burst(project, func() {})
	if status := w.sidecar(); status.Restores != 1 || status.Requests != 20 || len(server.Requests(".nupkg")) != 1 {
		t.Errorf("got %+v and %d downloads", status, len(server.Requests(".nupkg")))
	}
}

func TestASidecarThatDiesOrHangsLosesNothing(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		t.Run(signal.String(), func(t *testing.T) {
			w, server, project := newEditor(t)
			w.succeed("nugo", "restore", project)
			want := w.TakeOutputs()
			w.forget()
			server.Reset()
			server.Fail(".nupkg", 1, feedserver.Stall)
			restored := w.burst(project, func() {
				w.await("the download", func() bool { return len(server.Requests(".nupkg")) > 0 })
				syscall.Kill(w.sidecar().PID, signal)
			})
			if testkit.SameOutputs(t, want, w.Outputs()); restored == 0 {
				t.Error("nobody restored")
			}
		})
	}
}

func TestCancellingABuildCancelsItsRestore(t *testing.T) {
	w, server, project := newEditor(t)
	server.Fail(".nupkg", 1, feedserver.Stall)
	request := w.editorRequest(project, "net10.0")
	if err := request.Start(); err != nil {
		t.Fatal(err)
	}
	w.await("the download", func() bool { return len(server.Requests(".nupkg")) > 0 })
	request.Process.Kill()
	request.Wait()
	// The next request would otherwise wait a minute behind the stalled one.
	if output, err := w.editorRequest(project, "net10.0").CombinedOutput(); err != nil || w.sidecar().Restores != 1 {
		t.Errorf("%v: %s", err, output)
	}
}

func TestNothingLeaksBetweenRequests(t *testing.T) {
	w := newWorld(t)
	w.stopSidecarAfterwards()
	w.succeed("nugo", "restore", w.project("App", "<Version>1.0.0-v$(FLAVOUR)$(Extra)</Version>", ""))
	if w.sidecar().Running {
		t.Error("a plain restore left a process behind")
	}
	w.set("NUGO_SIDECAR=1")
	for i, step := range [][3]string{{"a", "-p:Extra=x", "vax"}, {"b", "-p:Other=x", "vb"}, {"", "-p:Other=x", "v"}} {
		w.set("FLAVOUR=" + step[0])
		w.succeed("nugo", "restore", "App", step[1])
		w.shows(w.Read("App/obj/project.assets.json"), fmt.Sprintf(`"1.0.0-%s"`, step[2]))
		if status := w.sidecar(); status.Requests != i+1 {
			t.Errorf("got %+v", status)
		}
	}
	// What it holds is checked before it is used.
	for _, version := range []string{"2.0.0", "3.0.0"} {
		w.Write("Directory.Build.targets", "<Project><PropertyGroup><PackageVersion>"+version+"</PackageVersion></PropertyGroup></Project>")
		w.succeed("nugo", "restore", "App")
		w.shows(w.Read("App/obj/project.assets.json"), version)
	}
	for path, description := range testkit.Tree(t, w.Path("../nugo")) {
		if strings.HasPrefix(path, "sidecar/") && strings.Count(path, "/") == 1 && !strings.HasPrefix(description, "drwx------") {
			t.Errorf("%s is %s", path, description)
		}
	}
}

func TestAnIdleSidecarExits(t *testing.T) {
	w := newWorld(t)
	w.stopSidecarAfterwards()
	w.set("NUGO_SIDECAR=1", "NUGO_SIDECAR_IDLE=3s")
	w.succeed("nugo", "restore", w.project("App", "", ""))
	pid := w.sidecar().PID
	w.await("the exit", func() bool {
		state, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		return syscall.Kill(pid, 0) != nil || strings.Contains(string(state), ") Z ")
	})
}
