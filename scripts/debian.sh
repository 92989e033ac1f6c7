# shellcheck shell=bash
# Unpacks Go and the Go libraries from Debian's packages into .tools/, for machines that have no Go or no module proxy.
# apt runs on a private state, so the system is not touched and root is not needed.

readonly debian_go=golang-1.26
readonly debian_libraries=(
	golang-github-golang-protobuf-1-5-dev golang-google-grpc-dev golang-github-antchfx-xmlquery-dev
	golang-github-hashicorp-go-hclog-dev golang-github-hashicorp-go-plugin-dev golang-github-gofrs-flock-dev
	golang-github-klauspost-compress-dev golang-github-spf13-cobra-dev golang-github-vbauerster-mpb-dev
	golang-github-ulikunitz-xz-dev golang-github-smallstep-pkcs7-dev golang-github-hashicorp-go-retryablehttp-dev
	golang-github-azure-go-ntlmssp-dev golang-github-bmatcuk-doublestar-dev golang-github-cespare-xxhash-dev
	golang-golang-x-{sync,term,text,net,crypto}-dev golang-github-google-go-cmp-dev
	golang-github-rogpeppe-go-internal-dev
)

# Prints the Debian archive's address as this machine's apt knows it.
debian_archive() {
	cat /etc/apt/sources.list /etc/apt/sources.list.d/* 2>/dev/null | grep -E '^(URIs:|deb )' |
		grep -oE '[a-z+]+://[^ ]+/debian/?( |$)' | head -n 1 | tr -d ' '
}

private_apt() {
	local state=$tools/apt
	apt-get -qq -o "Dir::Etc::sourcelist=$state/sources.list" -o Dir::Etc::sourceparts=- \
		-o "Dir::State::lists=$state/lists" -o "Dir::Cache=$state/cache" -o Dir::State::status=/dev/null \
		-o Debug::NoLocking=true -o "APT::Sandbox::User=$(id -un)" "$@"
}

# debian_download FOLDER APT-ARGUMENTS... runs apt in FOLDER, with fresh package lists.
debian_download() {
	local folder=$1 state=$tools/apt archive suite
	shift
	archive=$(debian_archive || true)
	[ -n "$archive" ] && command -v apt-get >/dev/null ||
		fail "install Go $go_minimum or later: this machine has no Debian package source to take it from"
	mkdir -p "$state/lists/partial" "$state/cache/archives/partial" "$folder/partial"
	for suite in trixie trixie-backports; do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $archive $suite main"
	done >"$state/sources.list"
	private_apt update
	(cd "$folder" && private_apt -o "Dir::Cache::archives=$folder" "$@" >/dev/null)
}

# debian_unpack FOLDER APT-ARGUMENTS... makes FOLDER from the Go packages that apt downloads; it appears only when whole.
debian_unpack() {
	local folder=$1 package
	shift
	rm -rf "$folder.partial"
	debian_download "$folder.partial/debs" "$@"
	for package in "$folder.partial"/debs/golang-*.deb; do
		dpkg -x "$package" "$folder.partial"
	done
	rm -rf "$folder.partial/debs"
	mv "$folder.partial" "$folder"
}

use_debian_go() {
	if [ ! -d "$tools/go" ]; then
		echo "Unpacking Debian's $debian_go into .tools/go" >&2
		debian_unpack "$tools/go" download "$debian_go-go" "$debian_go-src"
	fi
	export GOROOT=$tools/go/usr/lib/${debian_go/lang/}
	export PATH=$GOROOT/bin:$PATH
}

# Prints a go.mod that replaces every module under the source folder $1 by its folder.
debian_modfile() {
	local source=$1 host file folder module version
	for host in "$source"/*/; do
		[ -f "$host/go.mod" ] || echo "module $(basename "$host")" >"$host/go.mod"
	done
	printf 'module nugo\n\ngo %s\n' "$go_minimum"
	find "$source" -name go.mod -not -path '*/testdata/*' | sort | while read -r file; do
		folder=$(dirname "$file")
		module=$(awk '$1 == "module" { gsub(/"/, "", $2); print $2; exit }' "$file")
		[ -n "$module" ] || continue
		# Debian ships one version of each module, so their own requirements cannot be met.
		printf 'module %s\n\ngo 1.21\n' "$module" >"$file"
		version=v0.0.0
		if [[ $module =~ [/.](v[0-9]+)$ ]]; then version=${BASH_REMATCH[1]}.0.0; fi
		echo "$module $version ./${folder#"$root"/}"
	done | awk '!seen[$1]++ { printf "require %s %s\nreplace %s => %s\n", $1, $2, $1, $3 }'
}

use_debian_modules() {
	local folder=$tools/modules
	if [ ! -f "$folder/debian.mod" ]; then
		echo "Unpacking Debian's Go libraries into .tools/modules" >&2
		rm -rf "$folder"
		debian_unpack "$folder" -y --no-install-recommends --download-only install "$debian_go-go" "${debian_libraries[@]}"
		debian_modfile "$folder/usr/share/gocode/src" >"$folder/debian.partial"
		mv "$folder/debian.partial" "$folder/debian.mod"
	fi
	export GOPROXY=off GOFLAGS="${GOFLAGS:-} -modfile=.tools/modules/debian.mod"
}
