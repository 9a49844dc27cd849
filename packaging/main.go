// Command packaging builds the web page and the release files. Run it from the
// top of the source tree, or through `make web` and `make dist`:
//
//	go run ./packaging web DIR
//	go run ./packaging dist DIR OS/ARCH...
//	go run ./packaging wheel DIR
//
// The same source and Go version give the same bytes on any machine.
package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"wproof/internal/present/release"
	"wproof/internal/present/site"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("packaging: ")
	switch args := os.Args[1:]; {
	case len(args) == 2 && args[0] == "web":
		web(args[1])
	case len(args) > 2 && args[0] == "dist":
		dist(args[1], args[2:])
	case len(args) == 2 && args[0] == "wheel":
		hostWheel(args[1])
	default:
		log.Fatal("usage: packaging web DIR | packaging wheel DIR | packaging dist DIR OS/ARCH...")
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func output(cmd *exec.Cmd) []byte {
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		log.Fatalf("%v: %v", cmd, err)
	}
	return out
}

// goFor runs the go command for a platform, without the settings that would change a binary.
func goFor(platform string, args ...string) []byte {
	goos, goarch, _ := strings.Cut(platform, "/")
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+goos, "GOARCH="+goarch, "CGO_ENABLED=0",
		"GOFLAGS=-trimpath -buildvcs=false", "GOAMD64=v1", "GOARM64=v8.0", "GOWORK=off")
	return output(cmd)
}

const (
	host = runtime.GOOS + "/" + runtime.GOARCH
	wasm = "js/wasm"
)

func build(platform, pkg, file string) {
	goFor(platform, "build", "-ldflags=-s -w -buildid=", "-o", file, pkg)
}

func goroot() string { return strings.TrimSpace(string(goFor(host, "env", "GOROOT"))) }

var licenceName = regexp.MustCompile(`^(LICEN[CS]E|COPYING|NOTICE|PATENTS)`)

// licences gathers the licences of all that is linked into a program. A module may
// hold others' code under their own licences, so this looks in every folder from
// each package up to its module's root.
func licences(platform, program string) []byte {
	const format = "{{.Dir}}\t{{with .Module}}{{.Dir}}\t{{.Path}}{{else}}{{.Root}}\tGo{{end}}"
	texts := tree{}
	for line := range strings.Lines(string(goFor(platform, "list", "-deps", "-f", format, program))) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		root, module := fields[1], fields[2]
		for dir := filepath.ToSlash(must(filepath.Rel(root, fields[0]))); ; dir = path.Dir(dir) {
			found := false
			for _, e := range must(os.ReadDir(filepath.Join(root, dir))) {
				if !e.IsDir() && licenceName.MatchString(e.Name()) {
					texts[path.Join(module, dir, e.Name())] = must(os.ReadFile(filepath.Join(root, dir, e.Name())))
					found = true
				}
			}
			if dir == "." && !found {
				log.Fatalf("%s has no licence file in %s", module, root)
			}
			if dir == "." {
				break
			}
		}
	}
	var b bytes.Buffer
	for _, name := range texts.names() {
		fmt.Fprintf(&b, "==== %s\n\n%s\n", name, texts[name])
	}
	return b.Bytes()
}

func web(dir string) {
	check(os.MkdirAll(dir, 0o777))
	check(site.WritePage(dir))
	program := filepath.Join(dir, site.Program)
	check(os.RemoveAll(program)) // go build refuses to replace a file that is no program
	build(wasm, "./web", program)
	var compressed bytes.Buffer
	w := must(gzip.NewWriterLevel(&compressed, gzip.BestCompression))
	must(w.Write(must(os.ReadFile(program))))
	check(w.Close())
	check(errors.Join(os.Remove(program), os.WriteFile(program, compressed.Bytes(), 0o666)))
	loader := must(os.ReadFile(filepath.Join(goroot(), "lib", "wasm", site.Loader)))
	check(os.WriteFile(filepath.Join(dir, site.Loader), loader, 0o666))
	check(os.WriteFile(filepath.Join(dir, site.Licences), licences(wasm, "./web"), 0o666))
}

// licencesPath is where a release has the licences of its program.
const licencesPath = "share/doc/wproof/" + site.Licences

// A tree holds the contents of files by their paths, which use slashes.
type tree map[string][]byte

// add copies the files that match patterns into the folder under.
func (t tree) add(under string, from fs.FS, patterns ...string) {
	for _, pattern := range patterns {
		for _, name := range must(fs.Glob(from, pattern)) {
			t[path.Join(under, name)] = must(fs.ReadFile(from, name))
		}
	}
}

// addChecker adds the web page where the program looks for it.
func (t tree) addChecker(scratch string) {
	web(filepath.Join(scratch, "web"))
	t.add("share/wproof", os.DirFS(scratch), "web/*")
}

// addProgram adds the program for a platform, and its licences.
func (t tree) addProgram(scratch, platform string) {
	program := "bin/wproof"
	if strings.HasPrefix(platform, "windows/") {
		program += ".exe"
	}
	binary := filepath.Join(scratch, "binary")
	build(platform, "./cmd/wproof", binary)
	t[program] = must(os.ReadFile(binary))
	t[licencesPath] = licences(platform, "./cmd/wproof")
}

// layout is a release as it lies under a prefix such as /usr, but for its program.
func layout(scratch string) tree {
	wproof := filepath.Join(scratch, "wproof.exe") // Windows needs the suffix, and others do not mind it
	build(host, "./cmd/wproof", wproof)
	t := tree{
		"share/man/man1/wproof.1":                     output(exec.Command(wproof, "manual")),
		"share/bash-completion/completions/wproof":    output(exec.Command(wproof, "completion", "bash")),
		"share/zsh/site-functions/_wproof":            output(exec.Command(wproof, "completion", "zsh")),
		"share/fish/vendor_completions.d/wproof.fish": output(exec.Command(wproof, "completion", "fish")),
	}
	t.addChecker(scratch)
	t.add("share/doc/wproof", os.DirFS("."), "README.md", "LICENSE", "docs/*.*", "spec/*.md", "spec/*.py", "examples/*.mtx", "examples/*.txt")
	return t
}

func dist(dir string, platforms []string) {
	scratch := must(os.MkdirTemp("", "wproof-dist-"))
	defer os.RemoveAll(scratch)
	common, packages := layout(scratch), tree{}
	for _, platform := range platforms {
		goos, goarch, _ := strings.Cut(platform, "/")
		t := maps.Clone(common)
		t.addProgram(scratch, platform)
		packages[wheelName(platform)] = wheel(t, platform)

		name := fmt.Sprintf("wproof-%s-%s-%s", release.Version, goos, goarch)
		if goos == "windows" {
			packages[name+".zip"] = t.zip(name)
		} else {
			packages[name+".tar.gz"] = t.tarGz(name)
		}
		if goos == "linux" {
			packages[fmt.Sprintf("wproof_%s_%s.deb", release.Version, goarch)] = deb(t, goarch)
		}
	}
	var sums bytes.Buffer
	for _, name := range packages.names() {
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(packages[name]), name)
	}
	packages["SHA256SUMS"] = sums.Bytes()
	check(os.MkdirAll(dir, 0o777))
	for _, name := range packages.names() {
		check(os.WriteFile(filepath.Join(dir, name), packages[name], 0o666))
		fmt.Println(filepath.Join(dir, name))
	}
}
