package resolve

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"nugo/internal/diag"
	"nugo/internal/install"
	"nugo/internal/rid"
	"nugo/internal/supply"
)

const runtimeFile = "runtime.json"

// offer is a version of a package, whatever the framework.
type offer struct {
	*supply.Offer
	// installed returns nil for a package that could not be installed.
	installed func() *install.Package
	runtimes  func() (*rid.Graph, error)
}

func (r *Resolver) offerOf(found *supply.Offer) *offer {
	return r.offers.Get(found, func() *offer {
		o := &offer{Offer: found}
		o.installed = sync.OnceValue(func() *install.Package {
			p, _, _ := found.Install() // installAll reports the failure.
			return p
		})
		o.runtimes = sync.OnceValues(func() (*rid.Graph, error) { return packageRuntimes(o.installed()) })
		return o
	})
}

func packageRuntimes(p *install.Package) (*rid.Graph, error) {
	if p == nil {
		return nil, nil
	}
	files, err := p.Files()
	if err != nil || !slices.Contains(files, runtimeFile) {
		return nil, err
	}
	path := filepath.Join(p.Dir, runtimeFile)
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	graph, err := rid.Parse(content)
	if err != nil {
		return nil, &os.PathError{Op: "read", Path: path, Err: err}
	}
	return graph, nil
}

// noteArrival starts to install a package that came from a source.
func (j *job) noteArrival(o *offer) {
	if o.Source == nil || j.arrived[o] {
		return
	}
	if j.arrived == nil {
		j.arrived = map[*offer]bool{}
	}
	j.arrived[o], j.arrivals = true, append(j.arrivals, o)
	o.StartInstall()
}

// installAll waits for the packages. One that is refused, as for its signature, fails the project but leaves its graphs.
func (j *job) installAll(outcomes []*outcome) error {
	for ; j.installed < len(j.arrivals); j.installed++ {
		_, messages, err := j.arrivals[j.installed].Install()
		j.log(messages...)
		if diag.HasErrors(messages) || errors.Is(err, supply.ErrRefused) {
			j.result.Success = false
		} else if err != nil {
			return err
		}
	}
	for _, o := range outcomes {
		for i, b := range o.nodes {
			if b.library.Kind == Package {
				o.graph.Nodes[i].Package = b.library.offer.installed()
			}
		}
	}
	j.result.Downloads = nil
	for _, download := range j.downloads {
		if p := download.installed(); p != nil {
			j.result.Downloads = append(j.result.Downloads, p)
		}
	}
	return nil
}

// findDownloads looks up each PackageDownload, and returns those that no source has.
func (j *job) findDownloads() (missing []absentee, err error) {
	for _, target := range j.Project.Targets {
		for _, download := range target.Downloads {
			d := j.symbols.dependency(download.ID, download.Range, PackageOnly)
			answer := j.Packages.Find(d.ID, d.Range)
			if err := j.hear(lookup{request: d.request}, answer); err != nil {
				return nil, err
			}
			if answer.Offer == nil {
				missing = append(missing, absentee{d, target.Framework.String()})
			} else if found := j.offerOf(answer.Offer); !slices.Contains(j.downloads, found) {
				j.downloads = append(j.downloads, found)
				j.noteArrival(found)
			}
		}
	}
	return missing, nil
}
