package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// peer runs a program that wproof is compared with, and keeps the result in the
// bench's folder. If reuse is set, a kept result will do.
func (b *bench) peer(limit time.Duration, j job, reuse bool) (r result, err error) {
	name := strings.Join([]string{j.program, j.claim, j.method + j.scheme, j.modulus, b.scaled(j.problem).stem()}, "-")
	if isRelease(j.program) {
		name += fmt.Sprint("-", filepath.Base(map[string]string{release: b.release, baseline: b.baseline}[j.program]), "-avx512-", b.avx512)
	}
	saved := filepath.Join(b.dir, strings.ToLower(strings.ReplaceAll(name, " ", "-"))+".json")
	if reuse && load(saved, &r) == nil && r.covers(limit) {
		r.cached = true
		return r, nil
	}
	switch j.program {
	case release, baseline:
		r, err = b.prove(limit, j)
	case spasm:
		r, err = b.spasmRank(limit, j)
	case m4ri, m4rie, linboxSmith:
		r, err = b.driver(limit, j)
	default:
		r, err = b.driver(limit, j, j.claim, cmp.Or(j.method, "auto"), j.modulus)
	}
	if errors.Is(err, errTimeout) && b.err == nil && b.ctx.Err() == nil {
		r, err = result{Seconds: limit.Seconds(), Stopped: true}, nil
	}
	if err != nil {
		return r, err
	}
	r.Date = time.Now().UTC().Format("2006-01-02 15:04")
	return r, save(saved, r)
}

// driver runs a program of the folder peers, and takes its own time, which leaves out reading the file.
func (b *bench) driver(limit time.Duration, j job, args ...string) (result, error) {
	o, err := b.execute(limit, b.program(j.program), append(args, b.path(j.problem))...)
	if err != nil {
		return result{}, err
	}
	r := result{Answer: strings.TrimSpace(string(o.stdout))}
	_ = scanAfter(o.stderr, "version ", "%s", &r.Version) // not every driver tells it
	return r, scanAfter(o.stderr, "seconds ", "%g", &r.Seconds)
}

// spasmRank also takes the program's own time.
func (b *bench) spasmRank(limit time.Duration, j job) (r result, err error) {
	o, err := b.execute(limit, b.program(spasm), "--modulus", j.modulus, "--matrix", b.smsPath(j.problem))
	if err != nil {
		return r, err
	}
	err = scanAfter(o.stderr, "done in ", "%g s rank = %s", &r.Seconds, &r.Answer)
	return r, err
}

// scanAfter scans what follows the last marker in a peer's output.
func scanAfter(output []byte, marker, format string, values ...any) error {
	at := bytes.LastIndex(output, []byte(marker))
	if at < 0 {
		return fmt.Errorf("the peer did not print %q", marker)
	}
	_, err := fmt.Sscanf(string(output[at+len(marker):]), format, values...)
	return err
}

func load(path string, value any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, value)
}

func save(path string, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o644)
}
