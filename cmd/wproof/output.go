package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"wproof/internal/files/atomicfile"
	"wproof/internal/files/lazy"
)

// An output is where a command's result goes.
type output struct {
	name   string
	stream *os.File // an open descriptor, a device or a pipe; nil for a regular file
	path   string   // the regular file, which is replaced whole or not at all
}

// openOutput opens what a flag names, or standard output without the flag. It finds
// out now, before hours of work, whether the file can be written, and refuses to
// replace one of the inputs.
func openOutput(c *cli.Context, flag string, inputs ...string) (*output, error) {
	path := c.String(flag)
	if !c.IsSet(flag) || path == "-" {
		return &output{name: "standard output", stream: os.Stdout}, nil
	}
	if path == "" {
		return nil, fmt.Errorf("--%s needs a file name", flag)
	}
	o := &output{name: path}
	_, err := interruptible(c.Context, func() (any, error) { return nil, o.open(inputs) }) // a FIFO waits for its reader
	return o, about(path, err)
}

func (o *output) open(inputs []string) error {
	old, err := os.Stat(o.name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	special := err == nil && !old.Mode().IsRegular()
	if err == nil && !special && isInput(old, inputs) {
		return errors.New("this is an input, and the output would replace it")
	}
	if o.path, err = followLinks(o.name); err != nil && !special {
		return err
	}
	switch descriptor := descriptorPath().FindStringSubmatch(o.path); {
	case descriptor != nil:
		o.stream, err = openDescriptor(o.path, descriptor[1], descriptor[2])
	case special:
		o.stream, err = os.OpenFile(o.name, os.O_WRONLY, 0)
	default:
		err = atomicfile.Probe(o.path)
	}
	return err
}

func isInput(file fs.FileInfo, inputs []string) bool {
	for _, input := range inputs {
		info, err := os.Stat(input)
		if input == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(info, file) {
			return true
		}
	}
	return false
}

// descriptorPath matches where links such as /dev/stdout lead. It captures the
// number of the process, if there is one, and that of the descriptor.
var descriptorPath = lazy.Regexp(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// followLinks returns the path to which symbolic links lead, even if nothing is there
// yet. It stops at an open descriptor, since the file behind that must not be replaced.
func followLinks(path string) (string, error) {
	const maxLinks = 255
	for range maxLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, name)
		target, err := os.Readlink(path)
		if isLink := err == nil; !isLink || descriptorPath().MatchString(path) {
			return path, nil
		}
		if path = target; !filepath.IsAbs(target) {
			path = dir + string(filepath.Separator) + target // Join would cancel ".." against a link
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

// openDescriptor returns a stream that goes on after what a descriptor has written.
func openDescriptor(path, process, number string) (*os.File, error) {
	if self, _ := os.Readlink("/proc/self"); process != "" && process != self {
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	fd, _ := strconv.ParseInt(number, 10, 32) // an overflow gives a descriptor that is not open
	f := map[int64]*os.File{0: os.Stdin, 1: os.Stdout, 2: os.Stderr}[fd]
	if f == nil {
		f = os.NewFile(uintptr(fd), path)
	}
	_, err := f.Write(nil) // fails unless it is open for writing
	return f, err
}

func (o *output) isTerminal() bool { return o.stream != nil && term.IsTerminal(int(o.stream.Fd())) }

// write sends the whole result.
func (o *output) write(ctx context.Context, content io.WriterTo) (err error) {
	if o.stream != nil {
		_, err = interruptible(ctx, func() (int64, error) { return content.WriteTo(o.stream) })
	} else {
		err = atomicfile.Write(o.path, true, func(w io.Writer) error {
			_, err := content.WriteTo(w)
			return err
		})
	}
	return about("cannot write "+o.name, err)
}

// printf writes to standard output, and fails on a full disk or a closed pipe.
func printf(format string, args ...any) error {
	_, err := fmt.Printf(format, args...)
	return printed(err)
}

// printed words the error of a write to standard output.
func printed(err error) error { return about("cannot write standard output", err) }
