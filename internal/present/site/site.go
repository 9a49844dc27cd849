// Package site writes static web pages: the one that checks any proof, and the
// folder that publishes some. Both run the WebAssembly build of package web. It
// also checks such a folder on a disk.
package site

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"wproof/internal/files/atomicfile"
	"wproof/internal/present/folder"
	"wproof/internal/present/release"
	"wproof/matrix"
)

var (
	//go:embed assets
	assets embed.FS
	//go:embed index.html.tmpl
	indexTemplate string
)

// The files of the checker: the compiled and compressed program, Go's loader for it, and the
// licences of what they contain.
const (
	Program  = "wproof.wasm.gz"
	Loader   = "wasm_exec.js"
	Licences = "LICENSES.txt"
)

const indexName = "index.html"

// page fills the template. Without a folder it is the page that checks any proof.
type page struct {
	*folder.Account
	HasChecker bool
	folder     *folder.Folder
}

func (p page) Published() bool { return p.folder != nil }

// Folder returns, in JSON, what the page's checker must check.
func (p page) Folder() (string, error) {
	text, err := json.Marshal(p.folder)
	return string(text), err
}

func (p page) Version() string {
	if p.Published() {
		return p.folder.Version
	}
	return release.Version
}

func (page) Graphs() []matrix.Graph   { return matrix.Graphs() }
func (page) Formats() []matrix.Format { return matrix.Formats() }

// PictureURL vouches for a data URL, which the template would otherwise refuse.
func (p page) PictureURL() template.URL {
	if p.Picture == "" {
		return "data:,"
	}
	return template.URL(p.Picture)
}

// A file is one that a page needs.
type file struct {
	name string
	data []byte
}

// files returns the page and what it loads, but for the checker.
func (p page) files() ([]file, error) {
	var index bytes.Buffer
	if err := template.Must(template.New("").Parse(indexTemplate)).Execute(&index, p); err != nil {
		return nil, err
	}
	files := []file{{indexName, index.Bytes()}}
	names := []string{"page.css", "page.js"}
	if p.HasChecker {
		names = append(names, "worker.js")
	}
	for _, name := range names {
		data, err := fs.ReadFile(assets, "assets/"+name)
		if err != nil {
			return nil, err
		}
		files = append(files, file{name, data})
	}
	return files, nil
}

// writeFile creates a file in dir, and sends its bytes to also as well.
func writeFile(dir, name string, content io.WriterTo, also io.Writer) error {
	return atomicfile.Write(filepath.Join(dir, name), true, func(w io.Writer) error {
		_, err := content.WriteTo(io.MultiWriter(w, also))
		return err
	})
}

// WritePage writes the page that checks any proof. The caller adds the checker's files.
func WritePage(dir string) error {
	files, err := page{Account: &folder.Account{}, HasChecker: true}.files()
	if err != nil {
		return err
	}
	return writeAll(dir, files)
}

func writeAll(dir string, files []file) error {
	for _, f := range files {
		if err := writeFile(dir, f.name, bytes.NewReader(f.data), io.Discard); err != nil {
			return err
		}
	}
	return nil
}

// A Checker is the WebAssembly checker's files.
type Checker struct{ files map[string][]byte }

// LoadChecker reads the checker from a folder that WritePage wrote. It must be
// of this version, since a page compares its own words with the checker's.
func LoadChecker(dir string) (*Checker, error) {
	index, err := os.ReadFile(filepath.Join(dir, indexName))
	if err != nil {
		return nil, err
	}
	if !bytes.Contains(index, []byte(`content="wproof `+release.Version+`"`)) {
		return nil, fmt.Errorf("%s does not hold the checker of wproof %s", dir, release.Version)
	}
	c := &Checker{files: map[string][]byte{}}
	for _, name := range []string{Program, Loader, Licences} {
		if c.files[name], err = os.ReadFile(filepath.Join(dir, name)); err != nil {
			return nil, err
		}
	}
	return c, nil
}
