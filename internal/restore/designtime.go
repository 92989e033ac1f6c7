package restore

import (
	"os"
	"time"

	"nugo/internal/inputs"
	"nugo/internal/restore/single"
)

// Visual Studio restores by itself, from a spec that may differ a little from the command line's. Each tool would then find
// the other's result out of date, and each rewrite would start another design-time build. So such a build leaves a finished
// restore alone if it is not nugo's own and is newer than everything that the projects' evaluation read.

func (w *worker) restoredByAnotherTool(j *job) bool {
	info, err := os.Stat(cacheFilePath(j.Spec))
	if err != nil || j.force {
		return false
	}
	if _, ours := readSeal(j.Spec, info); ours {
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
