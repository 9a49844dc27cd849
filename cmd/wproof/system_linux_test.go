package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// wantFailure waits for a started command, and demands exit status 2 and a message.
func wantFailure(t *testing.T, cmd *exec.Cmd, message string) {
	t.Helper()
	err := cmd.Wait()
	if said := cmd.Stderr.(*bytes.Buffer).String(); cmd.ProcessState.ExitCode() != exitNoVerdict || !strings.Contains(said, message) {
		t.Errorf("%v: %v and %q, want status 2 and %q", cmd, err, said, message)
	}
}

func startWith(t *testing.T, stdin io.Reader, stdout io.Writer, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command("wproof", args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, stdout, new(bytes.Buffer)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return cmd
}

func newPipe(t *testing.T) (r, w *os.File) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { r.Close(); w.Close() })
	return r, w
}

func TestClosedPipeIsNoVerdict(t *testing.T) {
	r, w := newPipe(t)
	r.Close()
	wantFailure(t, startWith(t, nil, w, "make", "../../examples/petersen.mtx"), "broken pipe")
}

func TestSignalEndsAWaitForInput(t *testing.T) {
	r, w := newPipe(t)
	dir := t.TempDir()
	cmd := startWith(t, r, nil, "make", "-", "-o", filepath.Join(dir, "a.proof"))
	// A write larger than the pipe's buffer returns only once the command reads.
	if _, err := w.WriteString("%%MatrixMarket matrix coordinate integer general\n" + strings.Repeat("%\n", 1<<20)); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	wantFailure(t, cmd, "interrupted")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

type zeroReader struct{}

func (zeroReader) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

// The command reads a whole file before it looks at it, so any bytes will do.
func TestLargeProofIsHeldOnce(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector has its own use of memory")
	}
	const size = 256 << 20
	path := filepath.Join(t.TempDir(), "large.proof")
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, size); err != nil {
		t.Fatal(err)
	}
	for name, stdin := range map[string]io.Reader{path: nil, "-": io.LimitReader(zeroReader{}, size)} {
		cmd := startWith(t, stdin, nil, "check", name)
		_ = cmd.Wait() // the verdict is not the point
		if peak := cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss << 10; peak < size || peak > size*3/2 {
			t.Errorf("check %s took %d bytes for a file of %d", name, peak, size)
		}
	}
}
