package site

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"image"
	"image/png"
	"io"
	"io/fs"
	"os"
	"reflect"
	"strings"

	"wproof/internal/base/run"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/present/folder"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof/verify"
)

var (
	folderInPage    = lazy.Regexp(`<body data-state="idle" data-folder="([^"]*)"( data-checker)?>`)
	pictureInPage   = lazy.Regexp(`<img id="picture" src="([^"]*)"`)
	commandInReadme = lazy.Regexp(`(?m)^wproof check [\w .@/-]{1,1000}$`)
)

// maxList bounds the bytes of a page's list of files, which takes more memory once it is parsed.
const maxList = 32 << 20

// Check checks a published folder, and that its page states what is proven. It opens only ordinary
// files inside dir, and nothing in them changes the options or the limits.
func Check(ctx context.Context, dir string, o verify.CheckOptions, limits matrix.Limits) (*folder.Result, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	d := &directory{ctx: ctx, root: root, limit: cmp.Or(limits.Bytes, matrix.DefaultLimits().Bytes), held: map[string][]byte{}}
	index, err := d.read(indexName)
	if err != nil {
		return nil, fmt.Errorf("this is no whole folder from wproof publish: %w", err)
	}
	f := &folder.Folder{}
	list := folderInPage().FindSubmatch(index)
	if list == nil {
		return nil, d.unlisted()
	} else if len(list[1]) > maxList || json.Unmarshal([]byte(html.UnescapeString(string(list[1]))), f) != nil {
		return nil, &verify.RejectedError{Reason: "the list of files in index.html is damaged"}
	} else if f.Version == "" {
		return nil, d.unlisted()
	}
	if err := f.Validate(); err != nil {
		return nil, err
	}
	for i, file := range f.Files {
		if f.Files[i].Data, err = d.read(file.Name); err != nil {
			return nil, err
		}
	}
	r, err := f.Check(ctx, o, limits)
	if err != nil {
		return nil, err
	}
	if m := pictureInPage().FindSubmatch(index); m != nil && samePicture(html.UnescapeString(string(m[1])), r.Account.Picture) {
		r.Account.Picture = html.UnescapeString(string(m[1]))
	}
	if err := d.comparePage(page{Account: r.Account, HasChecker: list[2] != nil, folder: f}); err != nil {
		return nil, err
	}
	r.Notices = append(r.Notices, d.strays()...)
	return r, nil
}

// A directory reads each of a folder's files once.
type directory struct {
	ctx   context.Context
	root  *os.Root
	limit int64 // on the bytes of them all
	total int64
	held  map[string][]byte
}

func (d *directory) read(name string) ([]byte, error) {
	if data, found := d.held[name]; found {
		return data, nil
	}
	data, err := d.load(name)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("the file %s is missing", name)
	case err != nil:
		return nil, fmt.Errorf("the file %s is not read: %w", name, err)
	}
	d.held[name] = data
	return data, d.ctx.Err()
}

func (d *directory) load(name string) ([]byte, error) {
	info, err := d.root.Stat(name) // first, since opening a named pipe would wait for its writer
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not an ordinary file")
	case info.Size() > d.limit-d.total:
		return nil, input.Exceeds("the size of the folder in bytes", d.limit, "--max-bytes")
	}
	d.total += info.Size()
	if err := run.Reserve(d.ctx, "reading the folder", float64(info.Size())); err != nil {
		return nil, err
	}
	f, err := d.root.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data := make([]byte, info.Size())
	_, err = io.ReadFull(f, data)
	return data, err
}

// unlisted is the error for a page that does not list its files, as those before version 0.2.0 do not.
func (d *directory) unlisted() error {
	advice := "run the command that its README.md gives"
	if text, err := d.read("README.md"); err == nil && commandInReadme().Match(text) {
		advice = "in it, run the command that its README.md gives: " + string(commandInReadme().Find(text))
	}
	return fmt.Errorf("the folder does not list its files, as those from earlier releases do not, so it is not checked as a whole; %s", advice)
}

// comparePage demands the page that this version writes. A folder may lack the scripts and the style, which state nothing.
func (d *directory) comparePage(p page) error {
	files, err := p.files()
	if err != nil {
		return err
	}
	for _, own := range files {
		if _, err := d.root.Lstat(own.name); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if data, err := d.read(own.name); err != nil {
			return err
		} else if !bytes.Equal(data, own.data) {
			return p.folder.Misstated(own.name)
		}
	}
	return nil
}

// strays returns a notice of the files that the verdict does not cover, if there are any.
func (d *directory) strays() []string {
	const shown = 10
	top, err := d.root.Open(".")
	if err != nil {
		return nil // it is only advice
	}
	defer top.Close()
	all, _ := top.Readdirnames(len(d.held) + 100*shown)
	var others []string
	for _, name := range all {
		if _, read := d.held[name]; !read && name[0] != '.' && name != Program && name != Loader && name != Licences {
			others = append(others, name)
		}
	}
	if len(others) == 0 {
		return nil
	} else if len(others) > shown {
		others = append(others[:shown], "and more")
	}
	return []string{"these are no part of what was published, and are not checked: " + strings.Join(others, ", ")}
}

// samePicture compares two data URLs by their pixels, since each version of Go may compress them differently.
func samePicture(a, b string) bool {
	decode := func(url string) image.Image {
		text, found := strings.CutPrefix(url, report.PicturePrefix)
		data, err := base64.StdEncoding.DecodeString(text)
		size, _ := png.DecodeConfig(bytes.NewReader(data))
		if !found || err != nil || max(size.Width, size.Height) > report.PatternSide {
			return nil
		}
		picture, _ := png.Decode(bytes.NewReader(data))
		return picture
	}
	first := decode(a)
	return first != nil && reflect.DeepEqual(first, decode(b))
}
