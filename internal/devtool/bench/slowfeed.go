package bench

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"time"
)

// slowFeed serves a packages folder, whose layout is that of a V3 flat container, and delays every answer.
func slowFeed(folder string, delay time.Duration) http.Handler {
	routes := http.NewServeMux()
	routes.HandleFunc("/index.json", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `{"version":"3.0.0","resources":[{"@id":"http://%s/flat/","@type":"PackageBaseAddress/3.0.0"}]}`, r.Host)
	})
	routes.HandleFunc("/flat/{id}/index.json", func(w http.ResponseWriter, r *http.Request) {
		entries, err := os.ReadDir(filepath.Join(folder, filepath.Base(r.PathValue("id"))))
		if err != nil {
			http.NotFound(w, r)
			return
		}
		versions := []string{}
		for _, entry := range entries {
			versions = append(versions, entry.Name())
		}
		json.NewEncoder(w).Encode(map[string][]string{"versions": versions})
	})
	routes.Handle("/flat/", http.StripPrefix("/flat", http.FileServer(http.Dir(folder))))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.Sleep(delay)
		routes.ServeHTTP(w, r)
	})
}
