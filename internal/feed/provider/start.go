package provider

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"nugo/internal/environ"
	"nugo/internal/feed/web"
)

const defaultTimeout = 30 * time.Second

// start returns neither process nor error for a plugin that does something else than authenticate.
func (p *plugin) start(ctx context.Context, source, proxy *url.URL) (*process, error) {
	command, err := p.command(p.set.env)
	if err != nil {
		return nil, err
	}
	process, err := startProcess(command, p.set.log)
	if err != nil {
		return nil, err
	}
	authenticates, err := p.introduce(ctx, process)
	if authenticates && err == nil {
		err = p.configure(ctx, process, source, proxy)
	}
	if !authenticates || err != nil {
		process.close()
		return nil, err
	}
	return process, nil
}

// introduce shakes hands, which both sides do at once, and asks what the plugin can do.
func (p *plugin) introduce(ctx context.Context, process *process) (authenticates bool, err error) {
	process.timeout = timeoutIn(p.set.env, "NUGET_PLUGIN_HANDSHAKE_TIMEOUT_IN_SECONDS")
	agreed, err := call[handshakeResponse](ctx, process, "Handshake", handshakeRequest{protocolVersion, oldestProtocolVersion})
	switch {
	case err != nil:
		return false, err
	case agreed.ResponseCode != success:
		return false, errors.New("the handshake failed")
	case agreed.ProtocolVersion != protocolVersion: // version 1 only downloads
		return false, nil
	}
	if err := process.awaitGreeting(ctx); err != nil {
		return false, err
	}
	process.timeout = timeoutIn(p.set.env, "NUGET_PLUGIN_REQUEST_TIMEOUT_IN_SECONDS")
	if _, err := call[response](ctx, process, "MonitorNuGetProcessExit", monitorRequest{os.Getpid()}); err != nil {
		return false, err
	}
	initialized, err := call[response](ctx, process, "Initialize", initializeRequest{web.ClientVersion, "en", timeSpan(process.timeout)})
	if err != nil {
		return false, err
	} else if initialized.ResponseCode != success {
		return false, errors.New("it failed to initialize")
	}
	claims, err := call[claimsResponse](ctx, process, "GetOperationClaims", struct{}{})
	return slices.Contains(claims.Claims, "Authentication"), err
}

func (p *plugin) configure(ctx context.Context, process *process, source, proxy *url.URL) error {
	level := "Minimal"
	if p.set.log.IsDebug() {
		level = "Verbose"
	}
	_, err := call[response](ctx, process, "SetLogLevel", logLevelRequest{level})
	if err == nil && proxy != nil && proxy.User != nil {
		password, _ := proxy.User.Password()
		_, err = call[response](ctx, process, "SetCredentials", proxyRequest{source.String(), proxy.User.Username(), password})
	}
	return err
}

func timeoutIn(env *environ.Env, variable string) time.Duration {
	if seconds, err := strconv.ParseInt(strings.TrimSpace(env.Unrecorded(variable)), 10, 32); err == nil && seconds > 0 {
		return time.Duration(seconds) * time.Second
	}
	return defaultTimeout
}

// timeSpan writes a duration as .NET does.
func timeSpan(d time.Duration) string {
	seconds := int(d.Seconds())
	clock := fmt.Sprintf("%02d:%02d:%02d", seconds/3600%24, seconds/60%60, seconds%60)
	if days := seconds / (24 * 3600); days > 0 {
		return strconv.Itoa(days) + "." + clock
	}
	return clock
}
