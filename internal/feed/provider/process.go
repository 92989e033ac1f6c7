package provider

import (
	"bufio"
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"nugo/internal/textfile"
)

const (
	maxMessageBytes = 1 << 20
	// closeTimeout is how long a plugin has to end by itself.
	closeTimeout = 2 * time.Second
)

// process is a running plugin. It takes one call at a time, and answers the plugin's own requests meanwhile.
// No error quotes what the plugin wrote, which may be a password.
type process struct {
	command *exec.Cmd
	log     hclog.Logger
	// timeout is the longest silence during a call.
	timeout time.Duration

	writing sync.Mutex
	input   io.WriteCloser

	replies chan message
	// greeted is closed once the plugin's handshake has its answer, and closing once nobody waits for replies.
	greeted, closing chan struct{}
	// ended is closed when the plugin is gone, for the reason in cause.
	ended chan struct{}
	cause error
}

func startProcess(command *exec.Cmd, log hclog.Logger) (*process, error) {
	p := &process{command: command, log: log, replies: make(chan message, 1), greeted: make(chan struct{}), closing: make(chan struct{}), ended: make(chan struct{})}
	// Through a pipe of our own, Wait gives up on a child of the plugin that keeps the output open.
	output, writer := io.Pipe()
	command.Stdout, command.Stderr, command.WaitDelay = writer, logWriter{log}, closeTimeout
	var err error
	if p.input, err = command.StdinPipe(); err != nil {
		return nil, err
	}
	if err := command.Start(); err != nil {
		return nil, err
	}
	exited := make(chan struct{})
	go func() {
		_ = command.Wait() // ProcessState tells the rest
		writer.Close()
		close(exited)
	}()
	go func() {
		defer close(p.ended)
		if p.cause = p.read(output); p.cause != nil {
			output.Close()
			_ = command.Process.Kill()
		}
		if <-exited; p.cause == nil {
			p.cause = fmt.Errorf("it ended with exit code %d", command.ProcessState.ExitCode())
		}
	}()
	return p, nil
}

type logWriter struct{ log hclog.Logger }

func (w logWriter) Write(text []byte) (int, error) {
	w.log.Warn(strings.TrimRight(string(text), "\r\n"))
	return len(text), nil
}

func (p *process) read(output io.Reader) error {
	lines := bufio.NewScanner(output)
	lines.Buffer(nil, maxMessageBytes)
	greet := sync.OnceFunc(func() { close(p.greeted) })
	for lines.Scan() {
		var m message
		switch line := bytes.TrimSpace(textfile.Decode(lines.Bytes())); {
		case len(line) == 0:
		case json.Unmarshal(line, &m) != nil:
			return errors.New("it wrote something that is not a message of the protocol")
		case m.Type == typeRequest:
			if p.answer(m); m.Method == "Handshake" {
				greet()
			}
		default:
			p.deliver(m)
		}
	}
	if lines.Err() != nil {
		return fmt.Errorf("it wrote a message of more than %d MB, which is the limit", maxMessageBytes>>20)
	}
	return nil
}

func (p *process) deliver(reply message) {
	select {
	case p.replies <- reply:
	case <-p.closing:
	}
}

func (p *process) answer(request message) {
	switch request.Method {
	case "Handshake":
		p.send(request, typeResponse, handshakeResponse{success, protocolVersion})
	case "Log":
		// A provider shows its sign-in instructions at Minimal.
		var entry logRequest
		if json.Unmarshal(request.Payload, &entry) == nil && (entry.LogLevel == "Minimal" || entry.LogLevel == "Warning" || entry.LogLevel == "Error") {
			p.log.Warn(entry.Message)
		} else {
			p.log.Debug(entry.Message)
		}
		p.send(request, typeResponse, response{success})
	default:
		p.send(request, typeFault, fault{"The method " + request.Method + " is not supported."})
	}
}

// send writes a message with another's id and method. A failure shows as the plugin's end, or as a timeout.
func (p *process) send(about message, kind messageType, payload any) {
	m := message{RequestID: about.RequestID, Type: kind, Method: about.Method}
	if payload != nil {
		m.Payload, _ = json.Marshal(payload) // plain structs
	}
	p.writing.Lock()
	defer p.writing.Unlock()
	_ = json.NewEncoder(p.input).Encode(m)
}

// call sends a request and waits for its response, for as long as the plugin reports progress.
func call[T any](ctx context.Context, p *process, method string, payload any) (result T, err error) {
	request := message{RequestID: rand.Text(), Method: method}
	p.send(request, typeRequest, payload)
	for {
		reply, err := await(ctx, p, p.replies)
		switch {
		case err != nil:
			p.send(request, typeCancel, nil)
			return result, err
		case reply.RequestID != request.RequestID, reply.Type == typeProgress:
			continue
		case reply.Type == typeResponse && json.Unmarshal(reply.Payload, &result) == nil:
			return result, nil
		}
		var failure fault
		if reply.Type != typeFault || json.Unmarshal(reply.Payload, &failure) != nil {
			return result, fmt.Errorf("its answer to %s is not valid", method)
		}
		return result, errors.New(failure.Message)
	}
}

func (p *process) awaitGreeting(ctx context.Context) error {
	_, err := await(ctx, p, p.greeted)
	return err
}

func await[T any](ctx context.Context, p *process, events <-chan T) (event T, err error) {
	select {
	case event = <-events:
		return event, nil
	case <-ctx.Done():
		return event, ctx.Err()
	case <-time.After(p.timeout):
		return event, fmt.Errorf("it gave no answer for %v", p.timeout)
	case <-p.ended:
		if len(events) > 0 { // its last words
			return <-events, nil
		}
		return event, p.cause
	}
}

func (p *process) close() {
	close(p.closing)
	kill := time.AfterFunc(closeTimeout, func() { _ = p.command.Process.Kill() })
	defer kill.Stop()
	p.send(message{RequestID: rand.Text(), Method: "Close"}, typeRequest, nil)
	p.input.Close()
	<-p.ended
}
