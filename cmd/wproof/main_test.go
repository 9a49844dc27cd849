package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this binary on PATH as wproof, where it runs main.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"wproof": main}) }

func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits,
			// replace FROM TO OLD NEW: the last two are Go strings, without their quotes.
			"replace": rewrite(func(ts *testscript.TestScript, data []byte, args []string) []byte {
				before, after := unquote(ts, args[0]), unquote(ts, args[1])
				if !bytes.Contains(data, before) {
					ts.Fatalf("%q is not in the file", before)
				}
				return bytes.Replace(data, before, after, 1)
			}),
			// cut FROM TO drops the last byte.
			"cut": rewrite(func(_ *testscript.TestScript, data []byte, _ []string) []byte { return data[:len(data)-1] }),
			// utf16 FROM TO does what '>' does in Windows PowerShell.
			"utf16": rewrite(func(_ *testscript.TestScript, data []byte, _ []string) []byte {
				out := []byte{0xff, 0xfe}
				for _, unit := range utf16.Encode([]rune(string(data))) {
					out = append(out, byte(unit), byte(unit>>8))
				}
				return out
			}),
		},
	})
}

// exits STATUS PROGRAM ARGUMENT... runs a program and demands its exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// rewrite makes a script command that copies one file to another through change.
func rewrite(change func(*testscript.TestScript, []byte, []string) []byte) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, _ bool, args []string) {
		ts.Check(os.WriteFile(ts.MkAbs(args[1]), change(ts, []byte(ts.ReadFile(args[0])), args[2:]), 0o666))
	}
}

func unquote(ts *testscript.TestScript, text string) []byte {
	text, err := strconv.Unquote(`"` + text + `"`)
	ts.Check(err)
	return []byte(text)
}
