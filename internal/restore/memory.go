package restore

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"nugo/internal/atomicfile"
	"nugo/internal/diag"
	"nugo/internal/inputs"
	"nugo/internal/release"
	"nugo/internal/wire"
	"nugo/msbuild"
	"nugo/noop"
)

// memory is the record of one kind of request. Requests that differ in anything but switches have records of their own,
// so that taking turns between Debug and Release, or between nugo and dotnet build, costs nothing.
type memory struct {
	Request
	// path is empty if there is nowhere to keep a record.
	path string
	// build tells this executable from any other, and names the request in full, so that no clash of file names can mislead.
	build    string
	switches string
}

func memoryFor(request Request) *memory {
	m := &memory{Request: request}
	var key, switches []string
	for _, property := range request.Properties {
		if text := strings.ToLower(property.Name) + "=" + property.Value; isSwitch(property.Name) {
			switches = append(switches, text)
		} else {
			key = append(key, text)
		}
	}
	slices.Sort(key)
	slices.Sort(switches)
	key = append(key, request.Target, request.Env.Dir(), request.Env.Get("NUGO_EVALUATOR"))
	if host := request.Host; host != nil {
		key = append(key, host.MSBuildDir, strconv.FormatBool(host.DesignTime))
	}
	identity := strings.Join(key, "\x00")
	executable, err := release.Stamp()
	if folder := recordFolder(request.Env); folder != "" && err == nil {
		m.path = filepath.Join(folder, strconv.FormatUint(xxhash.Sum64String(identity), 16))
	}
	m.build, m.switches = executable+identity, strings.Join(switches, "\x00")
	return m
}

// recall returns the report of a no-op if nothing has changed, and otherwise what can still be used of the last run.
func (m *memory) recall() (*Report, *earlier) {
	record := noop.Open(m.path, m.build, m.Env)
	if record == nil {
		m.Working()
		return nil, new(earlier)
	}
	text, unchanged := record.Summary()
	summary := wire.NewReader(text)
	sameSwitches, complete := summary.Text() == m.switches, summary.Bool()
	if unchanged && sameSwitches && complete && m.Depth == Restore {
		if report, err := DecodeReport(summary.Text()); err == nil {
			record.Close(true)
			markUsed(m.path)
			return report, nil
		}
	}
	defer record.Close(false)
	m.Working()
	contents, err := record.Contents()
	if err != nil {
		return nil, new(earlier)
	}
	return nil, decodeEarlier(contents, sameSwitches)
}

// save records a run. Its parts are the search for the SDK, the target's evaluation, each project's, and three for each restore that can be reused.
func (m *memory) save(r *run, evaluated *msbuild.Result, jobs []*job) error {
	if m.path == "" {
		return errors.New("there is no cache folder")
	}
	parts := []inputs.Set{r.sdkFiles.Set(), evaluated.Inputs}
	for _, p := range evaluated.Projects {
		parts = append(parts, p.Inputs)
	}
	var results wire.Writer
	for _, part := range parts {
		results.Text(part.Volatile)
	}
	kept := slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return j.kept == nil })
	results.Int(len(kept))
	for _, job := range kept {
		job.kept.encode(&results)
	}
	complete := r.report.Success() && len(kept) == len(jobs) && !isForced(evaluated.Options) &&
		!slices.ContainsFunc(parts, func(part inputs.Set) bool { return part.Volatile != "" })
	for _, job := range kept {
		parts = append(parts, job.kept.cacheFile, job.kept.outputs, job.kept.inputs)
	}

	var head, summary wire.Writer
	msbuild.EncodeResult(&head, evaluated)
	summary.Text(m.switches)
	summary.Bool(complete)
	summary.Text(reportOfNoOp(r.report.Diagnostics, kept).Encode())
	atomicfile.Sweep(filepath.Dir(m.path))
	if _, err := os.Stat(m.path); err != nil {
		pruneRecords(filepath.Dir(m.path))
	}
	return noop.Save(m.path, m.build, noop.Contents{
		Reads: r.Env.Reads(r.earlier.reads), Parts: parts,
		Summary: string(summary.Bytes()), Results: string(head.Bytes()) + string(results.Bytes()),
	})
}

// reportOfNoOp is what the next run will say if nothing changes.
func reportOfNoOp(diagnostics []diag.Diagnostic, jobs []*job) *Report {
	report := &Report{Diagnostics: diagnostics}
	for _, job := range jobs {
		report.Projects = append(report.Projects, &Project{Path: job.Path, Status: UpToDate, Diagnostics: job.kept.replay})
	}
	return report
}
