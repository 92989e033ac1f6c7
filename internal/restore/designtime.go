package restore

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"nugo/internal/fsys"
	"nugo/internal/inputs"
	"nugo/internal/restore/single"
	"nugo/internal/spec"
)

// Visual Studio restores by itself, from a spec that may differ a little from the command line's. Each tool would then find
// the other's result out of date, and each rewrite would start another design-time build. So such a build leaves a finished
// restore alone if it is not nugo's own and is newer than everything that the projects' evaluation read.

func cacheFilePath(p *spec.Project) string { return filepath.Join(p.OutputPath, "project.nuget.cache") }

func signatureOf(cacheFile os.FileInfo) string {
	return fmt.Sprintf("nugo 1 %d %d\n", cacheFile.Size(), cacheFile.ModTime().UnixNano())
}

// signCacheFile notes that the project's last restore was nugo's. If that fails, the restore passes for another tool's.
func signCacheFile(p *spec.Project) {
	info, err := os.Stat(cacheFilePath(p))
	if err != nil {
		return
	}
	// Emptying the file first would make ext4 write it to the disk as it is closed.
	if file, err := fsys.Open(ownFile(p, "last"), os.O_WRONLY|os.O_CREATE); err == nil {
		size, _ := file.WriteString(signatureOf(info))
		file.Truncate(int64(size))
		file.Close()
	}
}

func (w *worker) restoredByAnotherTool(j *job) bool {
	info, err := os.Stat(cacheFilePath(j.Spec))
	if err != nil || j.force {
		return false
	}
	if signature, _ := os.ReadFile(ownFile(j.Spec, "last")); string(signature) == signatureOf(info) {
		return false
	}
	for _, p := range j.closure {
		if evaluation := j.evaluations[p]; evaluation == nil || w.changedAfter(evaluation.Inputs, p.Path, info.ModTime()) {
			return false
		}
	}
	return single.IsFinished(j.Spec)
}

// changedAfter looks at the project file too, since nothing else is known of a project that MSBuild evaluated.
func (w *worker) changedAfter(set inputs.Set, project string, moment time.Time) bool {
	isNewer := func(path string) bool {
		return w.changeTimes.Get(path, func() time.Time { return inputs.ChangeTime(path) }).After(moment)
	}
	for _, fact := range set.Facts {
		if fact.IsFile() && isNewer(fact.Path()) {
			return true
		}
	}
	return isNewer(project)
}
