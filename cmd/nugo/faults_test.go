//go:build unix

package main

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"nugo/internal/testkit"
	"nugo/internal/testkit/feedserver"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed of the kills")
	kills     = flag.Uint64("kills", 12, "how many restores to kill")
	races     = flag.Int("races", 1, "how often to race against dotnet restore")
)

// victim is a solution whose clean restore is known.
type victim struct {
	*world
	packages map[string]string
	outputs  testkit.Outputs
	duration time.Duration
}

func newVictim(t *testing.T) *victim {
	v := &victim{world: newWorld(t)}
	random := rand.NewChaCha8([32]byte{})
	var specs, projects []string
	for i := range 12 {
		p := testkit.Package{ID: fmt.Sprint("P", i), Version: "1.0.0", Files: map[string]string{}}
		for j := range 25 {
			content := make([]byte, 1000*j)
			random.Read(content)
			p.Files[fmt.Sprintf("tools/%d/F%d.dll", j%5, j)] = string(content)
		}
		testkit.Publish(t, v.Feed, p)
		specs = append(specs, p.ID+" 1.0.0")
	}
	for i := range 10 {
		projects = append(projects, v.project(fmt.Sprint("App", i), property("RestorePackagesWithLockFile", "true"), reference(specs[i%3:]...)))
	}
	tools := v.project("Tools", property("NugoLockDownloads", "true"), `<PackageDownload Include="P0" Version="[1.0.0]" />`)
	v.solution(append(projects, tools)...)
	v.configure(".", v.serve(feedserver.Options{Static: true}).Source("feed"), "")
	start := time.Now()
	v.succeed("nugo", "restore")
	v.duration, v.packages, v.outputs = time.Since(start), testkit.Tree(t, v.Packages), v.Outputs()
	return v
}

func (v *victim) reset() {
	v.TakeOutputs()
	v.forget()
}

// recovers checks that the next restore succeeds, and leaves what a clean one does.
func (v *victim) recovers(fault string, flags ...string) {
	v.t.Helper()
	// Temporary files are left alone while their writer may be alive.
	temporary := func() (paths []string) {
		for path := range testkit.Tree(v.t, filepath.Dir(v.Root)) {
			if strings.Contains(path, ".tmp") {
				paths = append(paths, v.Path("../"+path))
			}
		}
		return paths
	}
	for _, path := range temporary() {
		os.Chtimes(path, time.Time{}, time.Now().Add(-2*time.Hour))
	}
	v.succeed("nugo", append([]string{"restore"}, flags...)...)
	if difference := cmp.Diff(v.packages, testkit.Tree(v.t, v.Packages)); difference != "" {
		v.t.Errorf("after %s: - clean, + now:\n%s", fault, difference)
	}
	if left := temporary(); left != nil {
		v.t.Errorf("after %s, these are left: %q", fault, left)
	}
	if !maps.Equal(v.outputs, v.Outputs()) {
		v.t.Errorf("after %s:", fault)
		testkit.SameOutputs(v.t, v.outputs, v.Outputs())
	}
}

func TestKillsAndInterrupts(t *testing.T) {
	v, hit := newVictim(t), 0
	for seed := *firstSeed; hit < int(*kills); seed++ {
		random := rand.New(rand.NewPCG(seed, 0))
		signal := []syscall.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGKILL, syscall.SIGINT}[seed%4]
		v.reset()
		command := exec.Command("nugo", "restore")
		command.Dir, command.Env = v.Root, v.Variables
		start := time.Now()
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		timer := time.AfterFunc(time.Duration(random.Float64()*float64(v.duration)), func() { command.Process.Signal(signal) })
		if command.Wait() == nil {
			v.duration = time.Since(start)
		} else {
			hit++
		}
		timer.Stop()
		v.recovers(fmt.Sprintf("%s with seed %d", signal, seed))
	}
}

// A kill hits few writes by chance, and the restore after it may have no reason to write in the same place.
func TestLeftoversGoFromFoldersThatAreNotWrittenAgain(t *testing.T) {
	v := newVictim(t)
	files := testkit.Tree(t, filepath.Dir(v.Root))
	for _, written := range []string{"/list_p6.dat", "/records/", "/App0/packages.lock.json", "/Tools/downloads.lock.json", "/App1/obj/project.assets.json"} {
		planted := 0
		for path := range files {
			if strings.Contains(path, written) {
				v.Write("../"+path+".nugo.tmp1", "half")
				planted++
			}
		}
		if planted == 0 {
			t.Fatalf("the restore wrote no %s", written)
		}
	}
	v.recovers("a kill in each kind of write", "--force")
}

func TestRacesWithDotnetRestore(t *testing.T) {
	v := newVictim(t)
	for race := range *races {
		v.reset()
		var group sync.WaitGroup
		for i := range 10 {
			group.Go(func() {
				program := "dotnet"
				if i >= 2 {
					// nugo would be done before dotnet had started.
					for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(time.Millisecond) {
						if _, err := os.Stat(v.Packages); err == nil {
							break
						}
					}
					program = "nugo"
				}
				if output, ok := v.Run(program, "restore", fmt.Sprint("App", i)); !ok {
					t.Errorf("%s failed:\n%s", program, output)
				}
			})
		}
		group.Wait()
		v.recovers(fmt.Sprint("race ", race))
	}
}

// A limit on the size of files fails writes half-way, as a full disk does, and needs no privileges.
func TestWritesThatFail(t *testing.T) {
	v := newVictim(t)
	for _, test := range []struct {
		blocks       int
		keepPackages bool
	}{{0, false}, {8, false}, {200, false}, {8, true}} {
		if v.TakeOutputs(); !test.keepPackages {
			v.forget()
		}
		output := v.fail("sh", "-c", fmt.Sprintf("ulimit -f %d; exec nugo restore", test.blocks))
		v.shows(output, "file too large")
		v.hides(output, "goroutine")
		v.recovers(fmt.Sprint("a limit of blocks: ", test.blocks))
	}
}

func TestAPackagesFolderThatCannotBeWritten(t *testing.T) {
	v := newVictim(t)
	v.reset()
	// Permissions do not stop root, but a file in the folder's place stops everyone.
	if os.Geteuid() == 0 {
		testkit.Write(t, v.Packages, "")
	} else if err := os.Mkdir(v.Packages, 0o555); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		v.shows(v.fail("nugo", "restore"), "error", v.Packages)
	}
	v.remove("../packages")
	v.recovers("a folder that could not be written")
}

func TestHostilePackagesAreRefusedInLittleMemory(t *testing.T) {
	w := newWorld(t)
	laughs := `<!DOCTYPE package [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;&a;&a;"><!ENTITY far SYSTEM "` + w.Write("secret.txt", "secret") + `">]>`
	for id, test := range map[string]struct {
		files map[string]string
		want  string
	}{
		"Escape":   {map[string]string{"../../../../work/escaped.txt": ""}, "NU1402"},
		"Escaped":  {map[string]string{"%2e%2e/%2e%2e/%2e%2e/work/escaped.txt": ""}, "NU1402"},
		"Entities": {map[string]string{"Entities.nuspec": laughs + "<package><metadata><id>Entities</id><version>1.0.0</version><title>&b;&far;</title></metadata></package>"}, "Entities"},
		"Deep":     {map[string]string{"Deep.nuspec": strings.Repeat("<a>", 1_000_000)}, "limit"},
		"Large":    {map[string]string{"Large.nuspec": strings.Repeat(" ", 20<<20)}, "limit"},
	} {
		testkit.Publish(t, w.Path(id+"/feed"), testkit.Package{ID: id, Version: "1.0.0", Files: test.files})
		w.project(id, property("AssemblyName", "App"), reference(id+" 1.0.0"))
		output := w.fail("sh", "-c", "ulimit -d 400000; ulimit -t 30; exec nugo restore "+id+" --source "+id+"/feed")
		w.shows(output, test.want)
		w.hides(output, "goroutine")
	}
	if _, err := os.Stat(w.Path("escaped.txt")); err == nil || len(testkit.Tree(t, w.Packages)) > 0 {
		t.Errorf("a file escaped, or the folder has %v", testkit.Tree(t, w.Packages))
	}
}
