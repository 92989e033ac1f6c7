#!/usr/bin/env pwsh
# Builds, tests and packs nugo, with the same verbs as build.sh. Needs Go and the .NET SDK on PATH.
param(
    [ValidateSet('build', 'demo', 'test', 'lint', 'bench', 'pack', 'install')]
    [string] $Verb = 'build'
)
$ErrorActionPreference = 'Stop'
$rest = $args
$caller = Get-Location

function Invoke-Go {
    & go @args
    if ($LASTEXITCODE -ne 0) { throw "go $args failed" }
}

function Build-Nugo {
    Invoke-Go build -o bin/ ./cmd/nugo
}

# Paths among the arguments are the caller's.
function Invoke-Devtool {
    Invoke-Go build -o bin/ ./internal/devtool
    Set-Location -LiteralPath $caller
    & (Join-Path $PSScriptRoot "bin/devtool$(Invoke-Go env GOEXE)") $Verb @rest
    if ($LASTEXITCODE -ne 0) { throw "$Verb failed" }
}

function Test-Style {
    $unformatted = Invoke-Go list -f '{{.Dir}}' ./... | ForEach-Object { gofmt -l (Get-ChildItem -LiteralPath $_ -Filter *.go).FullName }
    if ($unformatted) { throw "gofmt would change: $unformatted" }
    Invoke-Go vet ./...
    Invoke-Go tool staticcheck ./...
    foreach ($system in 'linux', 'darwin', 'windows') {
        $env:GOOS = $system
        Invoke-Go build ./...
    }
}

if (-not (Get-Command go -ErrorAction SilentlyContinue)) {
    throw 'Go is not on PATH. Install the version that go.mod names, or on Debian use ./build.sh, which brings its own.'
}

# A script shares its caller's environment, so put back what it changes.
$saved = @{ CGO_ENABLED = $env:CGO_ENABLED; GOFLAGS = $env:GOFLAGS; GOOS = $env:GOOS }
Push-Location -LiteralPath $PSScriptRoot
try {
    $env:CGO_ENABLED = '0'
    $env:GOFLAGS = "$env:GOFLAGS -trimpath -buildvcs=false -tags=grpcnotrace"
    switch ($Verb) {
        'build' { Build-Nugo }
        'test' { if ($rest) { Invoke-Go test @rest } else { Invoke-Go test ./... } }
        'lint' { Test-Style }
        default { Build-Nugo; Invoke-Devtool }
    }
}
finally {
    Pop-Location
    foreach ($name in $saved.Keys) { Set-Item "env:$name" $saved[$name] }
}
