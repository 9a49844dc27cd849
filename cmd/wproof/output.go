package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"
)

// An output is where a command's result goes.
type output struct {
	name   string
	stream *os.File    // standard output, a device or a pipe; nil for a regular file
	path   string      // the regular file, which is replaced whole or not at all
	old    fs.FileInfo // what is there now, or nil
}

func standardOutput() *output { return &output{name: "standard output", stream: os.Stdout} }

// openOutput follows -o. It finds out now, before hours of work, whether the
// file can be written, and refuses to replace one of the inputs.
func openOutput(c *cli.Context, inputs ...string) (*output, error) {
	path := c.String("output")
	if !c.IsSet("output") || path == "-" {
		return standardOutput(), nil
	}
	if path == "" {
		return nil, errors.New("-o needs a file name")
	}
	o := &output{name: path, path: path}
	return o, about(path, o.prepare(inputs))
}

func (o *output) prepare(inputs []string) error {
	old, err := os.Stat(o.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case !old.Mode().IsRegular():
		o.stream, err = os.OpenFile(o.path, os.O_WRONLY, 0)
		return err
	default:
		for _, input := range inputs {
			info, err := os.Stat(input)
			if input == "-" {
				info, err = os.Stdin.Stat()
			}
			if err == nil && os.SameFile(info, old) {
				return errors.New("this is an input, and -o would replace it")
			}
		}
		o.old = old
		if o.path, err = filepath.EvalSymlinks(o.path); err != nil {
			return err
		}
	}
	f, err := o.createTemporary()
	if err != nil {
		return err
	}
	f.Close()
	return os.Remove(f.Name())
}

// temporaryBeside names a new file in path's directory, from where a rename is atomic.
func temporaryBeside(path string) string {
	return filepath.Join(filepath.Dir(path), ".wproof-"+rand.Text()[:12]+".tmp")
}

func (o *output) createTemporary() (*os.File, error) {
	return os.OpenFile(temporaryBeside(o.path), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func (o *output) isTerminal() bool { return o.stream != nil && term.IsTerminal(int(o.stream.Fd())) }

// write sends the whole result.
func (o *output) write(ctx context.Context, content io.WriterTo) (err error) {
	if o.stream != nil {
		_, err = interruptible(ctx, func() (int64, error) { return content.WriteTo(o.stream) })
	} else {
		err = o.replace(content)
	}
	return about("cannot write "+o.name, err)
}

func (o *output) replace(content io.WriterTo) error {
	f, err := o.createTemporary()
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	defer f.Close()
	if o.old != nil {
		_ = f.Chmod(o.old.Mode().Perm()) // some file systems have no permissions
	}
	if _, err := content.WriteTo(f); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	return os.Rename(f.Name(), o.path)
}

// printf writes to standard output, and fails on a full disk or a closed pipe.
func printf(format string, args ...any) error {
	_, err := fmt.Printf(format, args...)
	return about("cannot write standard output", err)
}
