package build

import (
	"cmp"
	"runtime/debug"

	"golang.org/x/mod/module"
)

// version and commit are set by the linker for a release.
var version, commit string

// Version returns the release's version, or the module's, or "devel".
func Version() string { return cmp.Or(version, moduleVersion(buildInfo()), "devel") }

// Commit returns the hash, or the start of the hash, of the commit that was built, and "" if the build did not record it.
func Commit() string { return cmp.Or(commit, moduleCommit(buildInfo())) }

func buildInfo() *debug.BuildInfo {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info
	}
	return new(debug.BuildInfo)
}

func moduleVersion(info *debug.BuildInfo) string {
	if info.Main.Version == "(devel)" {
		return ""
	}
	return info.Main.Version
}

// moduleCommit reads the stamp of a build in a checkout, or else the pseudo-version of a `go install`.
func moduleCommit(info *debug.BuildInfo) string {
	for _, setting := range info.Settings {
		if setting.Key == "vcs.revision" {
			return setting.Value
		}
	}
	if !module.IsPseudoVersion(info.Main.Version) {
		return ""
	}
	revision, _ := module.PseudoVersionRev(info.Main.Version) // fails only on other versions
	return revision
}
