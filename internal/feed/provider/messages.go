package provider

import (
	"encoding/json"
	"strings"
)

const (
	protocolVersion       = "2.0.0"
	oldestProtocolVersion = "1.0.0"
)

// message is one line of JSON, in either direction.
type message struct {
	RequestID string `json:"RequestId"`
	Type      messageType
	Method    string
	Payload   json.RawMessage `json:",omitempty"`
}

type messageType string

const (
	typeRequest  messageType = "Request"
	typeResponse messageType = "Response"
	typeProgress messageType = "Progress"
	typeFault    messageType = "Fault"
	typeCancel   messageType = "Cancel"
)

type responseCode string

const (
	success  responseCode = "Success"
	notFound responseCode = "NotFound"
)

// The payloads.
type (
	response          struct{ ResponseCode responseCode }
	fault             struct{ Message string }
	handshakeRequest  struct{ ProtocolVersion, MinimumProtocolVersion string }
	handshakeResponse struct {
		ResponseCode    responseCode
		ProtocolVersion string
	}
	monitorRequest struct {
		ProcessID int `json:"ProcessId"`
	}
	initializeRequest struct{ ClientVersion, Culture, RequestTimeout string }
	claimsResponse    struct{ Claims []string }
	logLevelRequest   struct{ LogLevel string }
	logRequest        struct{ LogLevel, Message string }
	proxyRequest      struct{ PackageSourceRepository, ProxyUsername, ProxyPassword string }
	credentialRequest struct {
		URI                                      string `json:"Uri"`
		IsRetry, IsNonInteractive, CanShowDialog bool
	}
	credentialResponse struct {
		ResponseCode                responseCode
		Username, Password, Message string
		// AuthenticationTypes allows all if absent, and none if empty.
		AuthenticationTypes []string
	}
)

func (r credentialResponse) isValid() bool {
	return r.ResponseCode == success && strings.TrimSpace(r.Username+r.Password) != "" &&
		(r.AuthenticationTypes == nil || len(r.AuthenticationTypes) > 0)
}
