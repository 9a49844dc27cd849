package main

import (
	"archive/zip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// Each folder of the archive is a run that the named release made with --work, less its finished
// proof. If today's run uses all the saved units, it has next to none to add, and the same bytes.
func TestWorkOfTheReleasesResumes(t *testing.T) {
	archive, err := zip.OpenReader("testdata/released-work.zip")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { archive.Close() })
	runs, err := fs.ReadDir(archive, ".")
	if err != nil || len(runs) == 0 {
		t.Fatal(err)
	}
	for _, run := range runs {
		t.Run(run.Name(), func(t *testing.T) {
			t.Parallel()
			b := &workspace{t: t, folder: t.TempDir()}
			saved, err := fs.Sub(archive, run.Name())
			b.must(err)
			b.must(os.CopyFS(b.folder, saved))
			files := b.files(".")
			b.flags = strings.Fields(files["flags"])
			resume := func() (units int) {
				p := b.ends(b.make("--work", "work"), 0, "resuming from")
				if fmt.Sprintf("%x\n", sha256.Sum256(p.stdout.Bytes())) != files["proof.sha256"] {
					t.Error("the proof is not the release's")
				}
				b.must(os.Remove(b.path("work/notes/proof")))
				units, _ = strconv.Atoi(regexp.MustCompile(`resuming from (\d+)`).FindStringSubmatch(p.stderr.String())[1])
				return units
			}
			// One unit may be new: the one that says which release began an exact determinant.
			if before, after := resume(), resume(); after > before+1 {
				t.Errorf("the release saved %d units, and now there are %d", before, after)
			}
		})
	}
}
