package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/md5"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"wproof/internal/present/release"
)

// epoch is the date of every archived file, so that the clock changes no byte.
var epoch = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

func (t tree) names() []string { return slices.Sorted(maps.Keys(t)) }

func mode(name string) fs.FileMode {
	if path.Base(path.Dir(name)) == "bin" {
		return 0o755
	}
	return 0o644
}

func gzipped(data []byte) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	must(w.Write(data))
	check(w.Close())
	return b.Bytes()
}

// tarGz archives the tree inside the folder root.
func (t tree) tarGz(root string) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	written := map[string]bool{}
	for _, name := range t.names() {
		full := root + "/" + name
		for i, c := range full {
			if dir := full[:i+1]; c == '/' && !written[dir] {
				written[dir] = true
				check(w.WriteHeader(&tar.Header{Typeflag: tar.TypeDir, Name: dir, Mode: 0o755, ModTime: epoch}))
			}
		}
		check(w.WriteHeader(&tar.Header{Name: full, Mode: int64(mode(name)), Size: int64(len(t[name])), ModTime: epoch}))
		must(w.Write(t[name]))
	}
	check(w.Close())
	return gzipped(b.Bytes())
}

func (t tree) zip(root string) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, name := range t.names() {
		header := &zip.FileHeader{Name: path.Join(root, name), Method: zip.Deflate, Modified: epoch}
		header.SetMode(mode(name))
		must(must(w.CreateHeader(header)).Write(t[name]))
	}
	check(w.Close())
	return b.Bytes()
}

const control = `Package: wproof
Version: %s
Architecture: %s
Maintainer: The wproof authors <wproof@example.invalid>
Installed-Size: %d
Suggests: slurm-client
Section: math
Priority: optional
Description: exact sparse linear algebra, with proofs that anyone can check
 wproof computes the determinant, rank, minimal or characteristic polynomial
 of a large sparse matrix, and writes a proof that is checked offline.
`

// deb builds a Debian package, an ar archive of three members as deb(5) says.
func deb(prefix tree, arch string) []byte {
	data := tree{}
	for name, content := range prefix {
		switch {
		case strings.HasPrefix(name, "share/man/"):
			name, content = name+".gz", gzipped(content)
		case name == licencesPath:
			data["usr/share/doc/wproof/copyright"] = content
		}
		data["usr/"+strings.Replace(name, "zsh/site-functions", "zsh/vendor-completions", 1)] = content
	}
	var sums bytes.Buffer
	kibibytes := 0
	for _, name := range data.names() {
		fmt.Fprintf(&sums, "%x  %s\n", md5.Sum(data[name]), name)
		kibibytes += (len(data[name]) + 1023) / 1024
	}
	meta := tree{"control": fmt.Appendf(nil, control, release.Version, arch, kibibytes), "md5sums": sums.Bytes()}

	archive := []byte("!<arch>\n")
	member := func(name string, content []byte) {
		archive = fmt.Appendf(archive, "%-16s%-12d%-6d%-6d%-8s%-10d`\n%s", name, epoch.Unix(), 0, 0, "100644", len(content), content)
		if len(content)%2 == 1 {
			archive = append(archive, '\n')
		}
	}
	member("debian-binary", []byte("2.0\n"))
	member("control.tar.gz", meta.tarGz("."))
	member("data.tar.gz", data.tarGz("."))
	return archive
}
