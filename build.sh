#!/usr/bin/env bash
# Builds, tests and packs nugo. Needs the .NET SDK; brings its own Go if there is none. build.ps1 has the same verbs.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
readonly root tools=$root/.tools caller=$PWD
cd "$root"
go_minimum=$(awk '$1 == "go" { print $2 }' go.mod)

fail() {
	echo "build.sh: $*" >&2
	exit 1
}

# shellcheck source=scripts/debian.sh
. scripts/debian.sh

go_is_new_enough() {
	local version
	version=$(cd / && go env GOVERSION 2>/dev/null) || return 1
	[ "$(printf '%s\n' "$go_minimum" "${version#go}" | sort -V | head -n 1)" = "$go_minimum" ]
}

# NUGO_MODULES=debian takes Debian's libraries even where Go's own download would work. NUGO_CGO=1 is for the race detector.
use_go() {
	local modules=${GOPROXY:+proxy}
	if go_is_new_enough; then modules=proxy; else use_debian_go; fi
	modules=${NUGO_MODULES:-${modules:-debian}}
	export CGO_ENABLED=${NUGO_CGO:-0} GOTOOLCHAIN=local GOFLAGS="${GOFLAGS:-} -trimpath -buildvcs=false -tags=grpcnotrace"
	if [ "$modules" = debian ]; then use_debian_modules; fi
	readonly pinned_modules=$([ "$modules" = debian ] && echo no || echo yes)
}

build() {
	go build -o bin/ ./cmd/nugo
}

# Paths among the arguments are the caller's.
devtool() {
	go build -o bin/ ./internal/devtool
	cd "$caller" && exec "$root/bin/devtool" "$@"
}

lint() {
	local unformatted system
	unformatted=$(go list -f '{{.Dir}}' ./... | while read -r folder; do gofmt -l "$folder"/*.go; done)
	[ -z "$unformatted" ] || fail "gofmt would change:"$'\n'"$unformatted"
	go vet ./...
	GOOS=darwin GOARCH=arm64 go build ./...
	if [ "$pinned_modules" = no ]; then
		echo "Skipped, since Debian's libraries lack them: staticcheck, the Windows cross-build"
		return
	fi
	go tool staticcheck ./...
	GOOS=windows GOARCH=amd64 go build ./...
}

verb=${1:-build}
shift || true
case $verb in
build) use_go; build ;;
test) use_go; go test "${@:-./...}" ;;
lint) use_go; lint ;;
demo | bench | pack | install) use_go; build; devtool "$verb" "$@" ;;
*) fail "unknown verb '$verb': use build, demo, test, lint, bench, pack or install" ;;
esac
