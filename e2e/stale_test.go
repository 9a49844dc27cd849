package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// TestPageReadsEveryFile shows that a verdict is about the files as they are now.
func TestPageReadsEveryFile(t *testing.T) {
	t.Parallel()
	page := newTab(t)
	run(t, page.dir, `
		wproof make grid-laplacian.mtx -o det.proof
		LC_ALL=C sed 's/371712000/371712001/' det.proof > tampered.proof
		wproof publish det.proof -o det
		wproof make petersen.mtx -o petersen.proof
		wproof make rp2-edges.mtx --claim kernel | wproof publish - -o kernel
		wproof make petersen.mtx --claim sequence --terms 3 --mod 7 --left vertex1.mtx --right ones.mtx | wproof publish - -o walks
		printf 'a b\nb c\nc a\n' > g.edges
		wproof make g.edges --graph reduced-laplacian -o g.proof
		wproof publish g.proof g.edges --graph reduced-laplacian -o graph`)

	page.run("changed", func(t tab) {
		for _, path := range []string{
			"det/value.txt", "det/check.py", "det/README.md", "det/SHA256SUMS", "kernel/kernel.mtx",
			"walks/left.mtx", "walks/right.mtx", "graph/matrix.mtx", "graph/g.edges",
		} {
			folder, name, _ := strings.Cut(path, "/")
			run(t.T, t.dir, `rm -rf changed; cp -r "$1" changed; echo 1 >> "changed/$2"`, folder, name)
			t.open("changed")
			t.want("rejected", "The file "+name+" differs")
		}
		t.look()
	})
	page.run("changed-with-its-checksums", func(t tab) {
		run(t.T, t.dir, `
			cp -r det resummed; cd resummed
			sum() { sha256sum "$1" | cut -c -64; }
			value=$(sum value.txt) sums=$(sum SHA256SUMS)
			echo 5 > value.txt
			sed -i "s/$value/$(sum value.txt)/" SHA256SUMS index.html
			sed -i "s/$sums/$(sum SHA256SUMS)/" index.html`)
		t.open("resummed")
		t.want("rejected", "value.txt does not hold the proof's value")
	})
	page.run("missing", func(t tab) {
		run(t.T, t.dir, "cp -r det missing; rm missing/value.txt")
		t.open("missing")
		t.want("unknown", "value.txt could not be loaded", authorsWord)
	})
	page.run("checksums-of-the-downloads", func(t tab) {
		t.open("graph")
		t.want("valid", "with every file")
		links := eval[[]string](t, `[...document.querySelectorAll("a[download]")].map((a) => a.textContent)`)
		out := run(t.T, t.dir, `mkdir downloads; (cd graph; cp "$@" ../downloads); cd downloads; sha256sum -c SHA256SUMS`, links...)
		if got := strings.Count(out, ": OK"); got != len(links)-1 {
			t.Errorf("of %q, sha256sum checked\n%s", links, out)
		}
	})
	// A browser keeps a file that is ten days old for a day, without asking the server.
	page.run("cached", func(t tab) {
		run(t.T, t.dir, "cp -r det old; touch -d '10 days ago' old/*")
		t.open("old")
		t.want("valid")
		run(t.T, t.dir, "cp tampered.proof old/det.proof")
		t.do(chromedp.Reload())
		t.want("rejected", "det.proof differs")
	})
	page.run("republished", func(t tab) {
		run(t.T, t.dir, "cp -r det again; touch -d '10 days ago' again/*")
		t.open("again")
		t.want("valid", gridTrees)
		run(t.T, t.dir, "rm -r again; wproof publish petersen.proof -o again; touch -d '9 days ago' again/*")
		t.do(chromedp.Reload())
		t.want("valid", "matrix.mtx is 48.")

		// By a link, even the page itself comes from the cache.
		run(t.T, t.dir, "rm -r again; cp -r graph again")
		t.open("web")
		t.open("again")
		t.want("valid", "has 3 spanning trees.")
	})
	page.run("chosen-again", func(t tab) {
		t.open("web")
		for _, step := range []struct{ input, from, state string }{
			{"proof", "det.proof", "valid"}, {"proof", "tampered.proof", "rejected"}, {"proof", "det.proof", "valid"},
			{"matrix", "grid-laplacian.mtx", "valid"}, {"matrix", "petersen.mtx", "rejected"},
		} {
			run(t.T, t.dir, `cp "$1" "$2"`, step.from, "my-"+step.input)
			t.choose(step.input, "my-"+step.input)
			t.want(step.state)
		}
	})
	page.run("failed-download", func(t tab) {
		run(t.T, t.dir, "cp -r web flaky; rm flaky/wproof.wasm.gz")
		t.open("flaky")
		t.choose("proof", "det.proof")
		t.want("unknown", "The checker could not be loaded")
		time.Sleep(time.Second) // for the next check's download to fail too
		run(t.T, t.dir, "cp web/wproof.wasm.gz flaky")
		t.choose("proof", "det.proof")
		t.want("valid")
	})
}
