package feedserver

import (
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
)

// Fault answers a request in place of the sound handler, which it may use.
type Fault func(w http.ResponseWriter, r *http.Request, sound http.Handler)

// Always is a number of times.
const Always = -1

type plannedFault struct {
	containing string
	times      int
	fault      Fault
}

// Fail applies a fault to the next requests whose target contains the text, ignoring case. Earlier plans come first.
func (s *Server) Fail(containing string, times int, fault Fault) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.faults = append(s.faults, &plannedFault{containing, times, fault})
}

func (s *Server) faultFor(r *http.Request) Fault {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, plan := range s.faults {
		if plan.times != 0 && containsFold(r.RequestURI, plan.containing) {
			plan.times--
			return plan.fault
		}
	}
	return nil
}

// Status answers with a status, and header names and values in turn.
func Status(code int, headers ...string) Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		for pair := range slices.Chunk(headers, 2) {
			w.Header().Add(pair[0], pair[1])
		}
		w.WriteHeader(code)
	}
}

// Body answers with success and other content.
func Body(content string) Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { _, _ = io.WriteString(w, content) }
}

// Cut announces the whole body, sends half and drops the connection.
func Cut(w http.ResponseWriter, r *http.Request, sound http.Handler) {
	sendHalf(w, r, sound)
	panic(http.ErrAbortHandler)
}

// Stall sends half the body and then nothing, until the client gives up.
func Stall(w http.ResponseWriter, r *http.Request, sound http.Handler) {
	sendHalf(w, r, sound)
	Hang(w, r, sound)
}

// Hang sends nothing until the client gives up.
func Hang(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
	<-r.Context().Done()
	panic(http.ErrAbortHandler)
}

func sendHalf(w http.ResponseWriter, r *http.Request, sound http.Handler) {
	whole := httptest.NewRecorder()
	sound.ServeHTTP(whole, r)
	maps.Copy(w.Header(), whole.Header())
	w.Header().Set("Content-Length", strconv.Itoa(whole.Body.Len()))
	w.WriteHeader(whole.Code)
	_, _ = w.Write(whole.Body.Bytes()[:whole.Body.Len()/2])
	_ = http.NewResponseController(w).Flush()
}
