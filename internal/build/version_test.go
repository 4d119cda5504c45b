package build

import (
	"runtime/debug"
	"testing"
)

func TestVersionAndCommitFromBuildInfo(t *testing.T) {
	stamp := []debug.BuildSetting{{Key: "vcs", Value: "git"}, {Key: "vcs.revision", Value: "abc123"}}
	for _, c := range []struct {
		module          string
		settings        []debug.BuildSetting
		version, commit string
	}{
		{"", nil, "", ""},
		{"(devel)", nil, "", ""},
		{"(devel)", stamp, "", "abc123"},
		{"v1.2.3-rc-1", nil, "v1.2.3-rc-1", ""},
		{"v0.0.0-20260102030405-0123456789ab", nil, "v0.0.0-20260102030405-0123456789ab", "0123456789ab"},
		{"v1.2.4-0.20260102030405-0123456789ab+dirty", nil, "v1.2.4-0.20260102030405-0123456789ab+dirty", "0123456789ab"},
	} {
		info := &debug.BuildInfo{Main: debug.Module{Version: c.module}, Settings: c.settings}
		if v, h := moduleVersion(info), moduleCommit(info); v != c.version || h != c.commit {
			t.Errorf("%q: got %q and %q, want %q and %q", c.module, v, h, c.version, c.commit)
		}
	}
}
