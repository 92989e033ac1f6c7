package feedserver

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/rand"
	"encoding/base64"
	"encoding/binary"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode/utf16"

	//lint:ignore SA1019 NTLM is defined in terms of MD4
	"golang.org/x/crypto/md4"
)

var le = binary.LittleEndian

// admit challenges a request that lacks the server's credentials.
func (s *Server) admit(w http.ResponseWriter, r *http.Request) bool {
	if s.options.Username == "" {
		return true
	}
	username, password, _ := r.BasicAuth()
	admitted, challenge := username == s.options.Username && password == s.options.Password, `Basic realm="feed"`
	if s.options.NTLM {
		admitted, challenge = r.Context().Value(connectionKey{}).(*connection).step(r.Header.Get("Authorization"), s.options)
	}
	if !admitted {
		w.Header().Set("WWW-Authenticate", challenge)
		w.WriteHeader(http.StatusUnauthorized)
	}
	return admitted
}

type connectionKey struct{}

// connection is the server's side of NTLMv2, which authenticates a connection once for all its requests.
type connection struct {
	mutex    sync.Mutex
	nonce    [8]byte
	admitted bool
}

// The kinds of NTLM message.
const (
	negotiateMessage    = 1
	challengeMessage    = 2
	authenticateMessage = 3
)

func (c *connection) step(authorization string, options Options) (admitted bool, challenge string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	message, _ := base64.StdEncoding.DecodeString(strings.TrimPrefix(authorization, "NTLM "))
	switch {
	case len(message) >= 12 && message[8] == negotiateMessage:
		c.admitted = false
		rand.Read(c.nonce[:])
		return false, "NTLM " + base64.StdEncoding.EncodeToString(c.challenge())
	case len(message) >= 52 && message[8] == authenticateMessage:
		c.admitted = c.verify(message, options)
	}
	return c.admitted, "NTLM"
}

func (c *connection) challenge() []byte {
	const (
		headerSize = 56
		// Unicode, target, signing, NTLM, always sign, server, session security, target information, version, 128 bits.
		flags = 0x1 | 0x4 | 0x10 | 0x200 | 0x8000 | 0x20000 | 0x80000 | 0x800000 | 0x2000000 | 0x20000000
		// The ids of the target information's attributes.
		computerName, domainName, timestamp = 1, 2, 7
		ticksAtUnixEpoch                    = 116444736e9
	)
	name := wide("FEED")
	attribute := func(id uint16, value []byte) []byte {
		return append(le.AppendUint16(le.AppendUint16(nil, id), uint16(len(value))), value...)
	}
	now := le.AppendUint64(nil, uint64(time.Now().UnixNano()/100+ticksAtUnixEpoch))
	information := slices.Concat(attribute(domainName, name), attribute(computerName, name), attribute(timestamp, now), attribute(0, nil))
	field := func(value []byte, offset int) []byte {
		return le.AppendUint32(le.AppendUint16(le.AppendUint16(nil, uint16(len(value))), uint16(len(value))), uint32(offset))
	}
	return slices.Concat([]byte("NTLMSSP\x00"), le.AppendUint32(nil, challengeMessage), field(name, headerSize), le.AppendUint32(nil, flags),
		c.nonce[:], make([]byte, 8), field(information, headerSize+len(name)), make([]byte, 8), name, information)
}

// verify checks the proof at the start of the client's response. The user may be in any domain.
func (c *connection) verify(message []byte, options Options) bool {
	field := func(at int) []byte {
		start := min(int(le.Uint32(message[at+4:])), len(message))
		return message[start:min(start+int(le.Uint16(message[at:])), len(message))]
	}
	response, domain := field(20), field(28)
	if len(response) < md5.Size {
		return false
	}
	password := md4.New()
	password.Write(wide(options.Password))
	key := hmac.New(md5.New, password.Sum(nil))
	key.Write(slices.Concat(wide(strings.ToUpper(options.Username)), domain))
	proof := hmac.New(md5.New, key.Sum(nil))
	proof.Write(slices.Concat(c.nonce[:], response[md5.Size:]))
	return hmac.Equal(proof.Sum(nil), response[:md5.Size])
}

func wide(text string) (encoded []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = le.AppendUint16(encoded, unit)
	}
	return encoded
}
