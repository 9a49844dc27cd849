package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"wproof/internal/present/release"
	"wproof/internal/present/site"
)

// wheelTags name the platforms as pip does. The program is static, so one wheel serves
// every C library of Linux. Go sets the oldest macOS.
var wheelTags = map[string]string{
	"linux/amd64":   "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
	"linux/arm64":   "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
	"darwin/amd64":  "macosx_12_0_x86_64",
	"darwin/arm64":  "macosx_12_0_arm64",
	"windows/amd64": "win_amd64",
	"windows/arm64": "win_arm64",
}

// wheelTag leaves any other platform unnamed, so that pip installs what it has just built there.
func wheelTag(platform string) string { return cmp.Or(wheelTags[platform], "any") }

func wheelName(platform string) string {
	return fmt.Sprintf("wproof-%s-py3-none-%s.whl", release.Version, wheelTag(platform))
}

const metadata = `Metadata-Version: 2.1
Name: wproof
Version: %s
Summary: Exact sparse linear algebra, with proofs that anyone can check
Author: The wproof authors
License: MIT
Classifier: Topic :: Scientific/Engineering :: Mathematics
Classifier: Typing :: Typed
Requires-Python: >=3.9
Description-Content-Type: text/markdown

%s`

// wheel packs the Python package, with the program and the web page of a release inside it.
func wheel(prefix tree, platform string) []byte {
	t := tree{}
	t.add(".", os.DirFS("python"), "wproof/*.py", "wproof/py.typed")
	for name, content := range prefix {
		if strings.HasPrefix(name, "bin/") || strings.HasPrefix(name, "share/wproof/") {
			t["wproof/"+name] = content
		}
	}
	info := "wproof-" + release.Version + ".dist-info/"
	t.add(info, os.DirFS("."), "LICENSE")
	t[info+site.Licences] = prefix[licencesPath]
	t[info+"METADATA"] = fmt.Appendf(nil, metadata, release.Version, must(os.ReadFile("docs/python.md")))
	t[info+"entry_points.txt"] = []byte("[console_scripts]\nwproof = wproof.__main__:main\n")
	t[info+"WHEEL"] = []byte("Wheel-Version: 1.0\nGenerator: wproof\nRoot-Is-Purelib: false\n")
	for tag := range strings.SplitSeq(wheelTag(platform), ".") {
		t[info+"WHEEL"] = fmt.Appendf(t[info+"WHEEL"], "Tag: py3-none-%s\n", tag)
	}
	var record bytes.Buffer
	for _, name := range t.names() {
		sum := sha256.Sum256(t[name])
		fmt.Fprintf(&record, "%s,sha256=%s,%d\n", name, base64.RawURLEncoding.EncodeToString(sum[:]), len(t[name]))
	}
	t[info+"RECORD"] = fmt.Appendf(record.Bytes(), "%sRECORD,,\n", info)
	return t.zip(".")
}

// hostWheel writes the wheel for this machine, and prints its name for wheel_backend.py.
func hostWheel(dir string) {
	scratch := must(os.MkdirTemp("", "wproof-wheel-"))
	defer os.RemoveAll(scratch)
	t := tree{}
	t.addChecker(scratch)
	t.addProgram(scratch, host)
	check(os.MkdirAll(dir, 0o777))
	check(os.WriteFile(filepath.Join(dir, wheelName(host)), wheel(t, host), 0o666))
	fmt.Println(wheelName(host))
}
