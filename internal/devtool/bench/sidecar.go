package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
)

const (
	sidecarRequests = 1000
	// Every so many requests, one goes without the sidecar too; and its memory is noted.
	compareEvery, memoryEvery = 20, 200
)

// timeSidecar restores one project after each of many edits, as an editor would, and watches the sidecar's memory.
func (b *bench) timeSidecar(ctx context.Context, project string, out io.Writer) (err error) {
	original, err := os.ReadFile(project)
	if err != nil {
		return err
	}
	cache := "NUGO_CACHE=" + b.path("run", "nugo")
	host := func(arguments ...string) ([]byte, error) {
		command := exec.Command(b.nugo, append([]string{"host"}, arguments...)...)
		command.Env = append(os.Environ(), cache)
		return command.Output()
	}
	defer func() {
		_, stopErr := host("stop")
		err = errors.Join(err, stopErr, os.WriteFile(project, original, 0o666))
	}()
	edits := 0
	request := func(into *series, sidecar string) error {
		edits++
		edit := fmt.Appendf(nil, "<PropertyGroup><PackageVersion>1.0.%d</PackageVersion></PropertyGroup></Project>", edits)
		if err := os.WriteFile(project, bytes.Replace(original, []byte("</Project>"), edit, 1), 0o666); err != nil {
			return err
		}
		run, err := measure(ctx, b.tree.root, append(slices.Clip(b.variables), cache, "NUGO_SIDECAR="+sidecar), append([]string{b.nugo, "restore", project}, b.flags...)...)
		*into = append(*into, run)
		return err
	}
	var with, without series
	for len(with) < sidecarRequests && err == nil {
		if err = request(&with, "1"); err == nil && len(with)%compareEvery == 0 {
			err = request(&without, "0")
		}
		if err == nil && len(with)%memoryEvery == 0 {
			var status struct{ Requests, Restores, Memory int64 }
			printed, hostErr := host("status", "--json")
			err = errors.Join(hostErr, json.Unmarshal(printed, &status))
			fmt.Fprintf(out, "After %d requests and %d restores the sidecar holds %d MB.\n", status.Requests, status.Restores, status.Memory>>20)
		}
	}
	if err == nil {
		fmt.Fprintf(out, "A request after an edit takes %s with the sidecar, and %s without.\n", brief(with.median()), brief(without.median()))
	}
	return err
}
