package sidecar

import (
	"errors"
	"net/rpc"

	"github.com/hashicorp/go-plugin"

	"nugo/internal/diag"
	"nugo/internal/restore"
	"nugo/msbuild"
)

// Both ends are the same executable, so these types need no version. net/rpc wants them exported.

// Call is a request with all that it needs of its process.
type Call struct {
	Secret     string
	Target     string
	Properties []msbuild.Property
	Dir        string
	Variables  []string
	Offline    bool
	Hosted     bool
	Host       restore.Host
}

// Answer is the outcome of a Call.
type Answer struct {
	// Report is encoded by restore.Report.Encode; it is empty if the run ended with Fault.
	Report    string
	Fault     string
	FaultCode diag.Code
}

func (a *Answer) report() (*restore.Report, error) {
	if a.Report == "" {
		return nil, diag.Errorf(a.FaultCode, "%s", a.Fault)
	}
	return restore.DecodeReport(a.Report)
}

// Status describes a running sidecar.
type Status struct {
	PID     int    `json:"pid"`
	Version string `json:"version"`
	// Requests counts the calls that it took, and Restores the runs that restored at least one project.
	Requests int64 `json:"requests"`
	Restores int64 `json:"restores"`
	// Memory is what the process holds of the system's, in bytes.
	Memory uint64 `json:"memory"`
	Log    string `json:"log"`
}

const pluginName = "restore"

var errWrongSecret = errors.New("wrong secret")

// restorePlugin is both ends of a connection; session is nil at the caller's.
type restorePlugin struct{ session *session }

func (p restorePlugin) Server(*plugin.MuxBroker) (any, error) { return p.session, nil }

func (restorePlugin) Client(_ *plugin.MuxBroker, client *rpc.Client) (any, error) { return client, nil }

func plugins(s *session) map[string]plugin.Plugin {
	return map[string]plugin.Plugin{pluginName: restorePlugin{s}}
}
