package feed

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"nugo/internal/feed/web"
	"nugo/internal/jsonc"
	"nugo/internal/textfile"
	"nugo/internal/version"
)

// serviceIndex lists what a V3 server offers.
type serviceIndex []resource

type resource struct {
	ID    texts `json:"@id"`
	Types texts `json:"@type"`
	// ClientVersions are the oldest clients that it suits. Absent, it suits all.
	ClientVersions *texts `json:"clientVersion"`
}

// texts is a JSON string or an array of them. Other values are passed over.
type texts []string

func (t *texts) UnmarshalJSON(data []byte) error {
	var elements []json.RawMessage
	if json.Unmarshal(data, &elements) != nil {
		elements = []json.RawMessage{data}
	}
	for _, element := range elements {
		var text string
		if json.Unmarshal(element, &text) == nil {
			*t = append(*t, text)
		}
	}
	return nil
}

func (s *server) readIndex(ctx context.Context) (index serviceIndex, err error) {
	_, err = s.fetch(ctx, document{url: s.source.Location, key: "service_index", parse: func(content []byte) (err error) {
		index, err = parseIndex(s.source.Location, content)
		return err
	}})
	if err != nil {
		return nil, failure(err, "Unable to load the service index for source %s.", s.location())
	}
	return index, nil
}

// parseIndex allows comments and trailing commas, as NuGet does: people write the indexes of static feeds themselves.
func parseIndex(url string, content []byte) (serviceIndex, error) {
	object, err := jsonc.Parse(content, jsonc.CommentsAndCommas)
	if err != nil {
		if content = bytes.TrimSpace(textfile.Decode(content)); !bytes.HasPrefix(content, []byte("{")) {
			err = nil
		}
		return nil, invalidObject(url, content, err)
	}
	text, _ := jsonc.Field[string](object, "version")
	if text == "" {
		return nil, web.Invalid("The source does not have the 'version' property.")
	}
	if v, ok := version.TryParse(text); !ok || v.Major() != 3 {
		return nil, web.Invalid(fmt.Sprintf("The source version is not supported: '%s'.", text))
	}
	index, err := jsonc.Field[serviceIndex](object, "resources")
	if err != nil {
		return nil, invalidObject(url, content, err)
	}
	return slices.DeleteFunc(index, func(r resource) bool { return len(r.ID) != 1 || !strings.Contains(r.ID[0], "://") }), nil
}

// find returns the URLs of the first type on offer. Of that type, it takes the resources meant for the newest client that is not too new.
func (index serviceIndex) find(types ...string) (urls []string) {
	for _, wanted := range types {
		var best version.Version
		for _, r := range index {
			suited, ok := r.newestSuited()
			switch {
			case !ok || !slices.Contains(r.Types, wanted):
			case urls == nil || best.Less(suited):
				urls, best = []string{r.ID[0]}, suited
			case best.Equal(suited):
				urls = append(urls, r.ID[0])
			}
		}
		if urls != nil {
			break
		}
	}
	return urls
}

func (r resource) newestSuited() (newest version.Version, ok bool) {
	if r.ClientVersions == nil {
		return version.New(0, 0, 0), true
	}
	client := version.MustParse(web.ClientVersion)
	for _, text := range *r.ClientVersions {
		if v, valid := version.TryParse(text); valid && !client.Less(v) && (!ok || newest.Less(v)) {
			newest, ok = v, true
		}
	}
	return newest, ok
}
