package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// These are the git revisions that -release and -baseline build by default.
const firstRelease, secondRelease = "e90d6aa", "ef3d20d"

var errNoPeer = errors.New("give the path of SpaSM's rank tool with -spasm")

// start finds the source tree and makes the bench's folder. Programs wait until they are needed.
func (b *bench) start() error {
	root, err := exec.CommandContext(b.ctx, "go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		return fmt.Errorf("run this within the source tree: %w", err)
	}
	b.root = strings.TrimSpace(string(root))
	if b.dir, err = filepath.Abs(b.dir); err != nil {
		return err
	}
	return os.MkdirAll(b.dir, 0o755)
}

// program returns the path of a job's program, which it builds if no flag gave one.
func (b *bench) program(name string) string {
	switch name {
	case "":
		return b.givenOrBuilt(b.wproof, "wproof", "./cmd/wproof")
	case purego:
		return b.givenOrBuilt(b.purego, "wproof-purego", "-tags", "purego", "./cmd/wproof")
	case release:
		return b.releasedProgram(b.release)
	case baseline:
		return b.releasedProgram(b.baseline)
	case pari:
		return filepath.Join(b.root, "bench", "peers", "pari")
	case spasm:
		if b.spasm == "" {
			b.fail(errNoPeer)
		}
		return b.spasm
	}
	if name == flint && b.flint != "" {
		return b.flint
	}
	peers := b.peers
	if peers == "" {
		peers = b.once("peers", func(dir string) error {
			return b.prepare("sh", filepath.Join(b.root, "bench", "peers", "build"), dir)
		})
	}
	return filepath.Join(peers, strings.ToLower(name))
}

func (b *bench) givenOrBuilt(given, name string, args ...string) string {
	if given != "" {
		return given
	}
	return b.once(name, func(path string) error {
		return b.prepare("go", append([]string{"build", "-C", b.root, "-o", path}, args...)...)
	})
}

func (b *bench) releasedProgram(given string) string {
	if info, err := os.Stat(given); err == nil && info.Mode().IsRegular() {
		return given
	}
	return b.once("wproof-"+filepath.Base(given), func(path string) error {
		source := path + "-source"
		if err := os.RemoveAll(source); err != nil {
			return err
		}
		for _, command := range [][]string{
			{"git", "clone", "--quiet", "--shared", "--no-checkout", b.root, source},
			{"git", "-C", source, "checkout", "--quiet", "--detach", given},
			{"go", "build", "-C", source, "-o", path, "./cmd/wproof"},
		} {
			if err := b.prepare(command[0], command[1:]...); err != nil {
				return fmt.Errorf("-release %s is no file, and does not build as a revision: %w", given, err)
			}
		}
		return nil
	})
}

// once returns the path of a file in the bench's folder, which it makes afresh once in each run.
func (b *bench) once(name string, create func(path string) error) string {
	path := filepath.Join(b.dir, name)
	if !b.written[name] && b.err == nil {
		b.fail(create(path))
		b.written[name] = b.err == nil
	}
	return path
}

func (b *bench) prepare(program string, args ...string) error {
	cmd := exec.CommandContext(b.ctx, program, args...)
	cmd.Stdout, cmd.Stderr = b.log, b.log
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s: %w", cmd, err)
	}
	return nil
}
