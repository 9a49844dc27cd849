package e2e

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// authorsWord marks a published claim until the page has checked it.
const authorsWord = "only the author's word"

func TestPage(t *testing.T) {
	t.Parallel()
	page := newTab(t)
	const markup = "<img src=x onerror=alert(1)>.mtx"
	run(t, page.dir, `
		wproof make grid-laplacian.mtx -o det.proof
		wproof make grid-laplacian.mtx --detached -o detached.proof
		LC_ALL=C sed 's/371712000/371712001/' det.proof > tampered.proof
		echo 'Dear reader' > letter.txt
		printf '%%PDF-1.5\n1 0 obj\n' > paper.pdf
		cp grid-laplacian.mtx "$1"
		wproof publish det.proof -o site --title 'The spanning trees of the 10 x 10 grid'
		wproof publish det.proof -o plain --no-checker
		wproof make grid-laplacian.mtx --security 8 -o weak.proof
		wproof publish weak.proof -o weak --min-security 8 --compress
		printf '2000000000 1 M\n1 1 5\n0 0 0\n' > tall.sms
		wproof make tall.sms --claim rank --max-dimension 2*10^9 -o tall.proof
		wproof publish tall.proof -o tall
		printf 'a b\nb c\nc a\nc d\nd a\n' > g.edges
		wproof make g.edges --graph laplacian --shift 1 --transpose -o graph.proof
		wproof publish graph.proof g.edges --graph laplacian --shift 1 --transpose -o graph
		wproof make rp2-edges.mtx --claim kernel -o kernel.proof
		wproof publish kernel.proof -o kernel
		wproof make hilbert.expr -o hilbert.proof
		wproof publish hilbert.proof -o hilbert
		cp -r site edited && sed -i 's/371712000/371712001/' edited/index.html
		cp -r site swapped && cp petersen.mtx swapped/matrix.mtx`, markup)
	digest := strings.TrimSpace(run(t, page.dir, "wproof digest grid-laplacian.mtx"))

	page.run("start", func(t tab) {
		t.open("web")
		t.want("idle", "a checker that the proof's author did not supply")
		t.look()
	})
	page.run("valid", func(t tab) {
		t.open("web")
		t.choose("proof", "det.proof")
		t.want("valid", "determinant of this 99 x 99 matrix is "+gridTrees, digest, "128 bits", "embedded in the proof")
		if !eval[bool](t, `$("picture").decode().then(() => $("picture").naturalWidth == 99)`) || eval[string](t, `$("value").value`) != gridTrees {
			t.Error("the picture or the whole value is missing")
		}
		t.look()
	})
	page.run("keyboard", func(t tab) {
		t.open("web")
		t.drop("det.proof")
		t.want("valid")
		if got, want := t.tabs(6), "proof, matrix, Matrix options, Clear, value, copy"; got != want {
			t.Errorf("the tab key visits %s, want %s", got, want)
		}
		t.do(chromedp.Focus(chromedp.CSS("[type=reset]")), chromedp.KeyEvent(kb.Enter))
		if strings.Contains(t.want("idle"), gridTrees) {
			t.Error("Clear left the claim on view")
		}
	})
	page.run("tampered", func(t tab) {
		t.open("web")
		t.drop("det.proof")
		t.want("valid")
		t.drop("tampered.proof")
		t.want("rejected", "Rejected: nothing is proven")
		t.look()
	})
	page.run("wrong-matrix", func(t tab) {
		t.open("web")
		t.drop("petersen.mtx", "det.proof")
		t.want("rejected", "matrix")
		t.look()
	})
	page.run("no-proof", func(t tab) {
		t.open("web")
		t.choose("proof", "letter.txt")
		t.want("rejected", "not a wproof proof")
		t.look()
		t.drop("paper.pdf")
		t.want("rejected", "a PDF document")
	})
	page.run("matrix-first", func(t tab) {
		t.open("web")
		t.drop("grid-laplacian.mtx")
		t.want("idle", "grid-laplacian.mtx is taken as the matrix")
		t.drop("detached.proof")
		t.want("valid", "about the matrix in grid-laplacian.mtx")
	})
	page.run("flags-of-the-command", func(t tab) {
		t.open("web")
		t.drop("weak.proof")
		t.want("rejected", "This page has no --min-security: for that, use the command")
		t.drop("det.proof", "tall.sms")
		t.want("unknown", "This page has no --max-dimension")
	})
	page.run("options-out-of-view", func(t tab) {
		t.open("web")
		eval[bool](t, `$("graph").value = "reduced-laplacian"; $("files").dispatchEvent(new Event("change"))`)
		t.drop("det.proof", "g.edges")
		t.want("rejected", "Matrix options: --graph reduced-laplacian",
			"g.edges, read with --graph reduced-laplacian, is 3 x 3 with 9 nonzeros, and the proof's matrix is 99 x 99")
		t.look()
		t.choose("matrix", "grid-laplacian.mtx")
		if text := t.want("valid"); strings.Contains(text, "--graph") {
			t.Errorf("the option is still in force:\n%s", text)
		}
		t.drop("hilbert.proof")
		t.want("rejected", "an expression differs from the list of its entries")
	})
	page.run("detached", func(t tab) {
		t.open("web")
		t.drop("detached.proof")
		t.want("unknown", "detached")
		t.look()
		t.drop(markup)
		t.want("valid", "about the matrix in "+markup)
	})
	page.run("published", func(t tab) {
		t.open("site")
		if strings.Contains(t.want("valid", gridTrees, "wproof check det.proof matrix.mtx", "a checker that the author did not supply"), authorsWord) {
			t.Error("a proven claim is marked as unchecked")
		}
		t.look()
	})
	page.run("published-keyboard", func(t tab) {
		t.open("site")
		t.want("valid")
		const want = "value, copy, command, Copy the command, second-command, Copy the second command, " +
			"det.proof, matrix.mtx, value.txt, check.py, README.md, SHA256SUMS, citation, Copy the sentence"
		if got := t.tabs(14); got != want {
			t.Errorf("the tab key visits %s, want %s", got, want)
		}
		readme := run(t.T, t.dir, "cat site/README.md")
		eval[bool](t, `!!(navigator.clipboard.writeText = async (text) => (window.copied = text))`)
		for id, start := range map[string]string{"command": "wproof check", "second-command": "python3", "citation": "The determinant", "latex": "The determinant of the $99"} {
			t.do(chromedp.Focus(chromedp.CSS("[data-copy="+id+"]")), chromedp.KeyEvent(kb.Enter))
			if copied := eval[string](t, "copied"); !strings.HasPrefix(copied, start) || !strings.Contains(readme, "\n"+copied+"\n") {
				t.Errorf("the %s was copied as %q", id, copied)
			}
		}
	})
	page.run("graph", func(t tab) {
		t.open("web")
		t.drop("graph.proof", "g.edges")
		t.want("unknown", "--graph")
		eval[bool](t, `document.querySelector("details").open = $("transpose").checked = true;
			$("graph").value = "laplacian"; $("shift").value = "1"; $("files").dispatchEvent(new Event("change"))`)
		t.want("valid", "determinant of A - I is -9, where A is the Laplacian of the graph in g.edges", "read with --graph laplacian --shift 1 --transpose")
		t.look()
	})
	page.run("published-graph", func(t tab) {
		t.open("graph")
		t.want("valid", "about the matrix in g.edges", "wproof check det.proof g.edges --graph laplacian --shift 1 --transpose")
		t.look()
	})
	page.run("published-kernel", func(t tab) {
		t.open("kernel")
		t.want("valid", "has dimension 10", "kernel.mtx") // a connected graph has edges - vertices + 1 cycles
		t.look()
	})
	page.run("published-expression", func(t tab) {
		t.open("hilbert")
		t.want("valid", "1/266716800000", "hankel(")
		t.look()
	})
	page.run("published-weak", func(t tab) {
		t.open("weak")
		if text := t.want("weak", "forged for a false claim in about 2^8 tries", "matrix.mtx.gz"); strings.Contains(text, "proven") {
			t.Errorf("the page says too much:\n%s", text)
		}
		t.look()
	})
	page.run("published-past-a-limit", func(t tab) {
		t.open("tall")
		t.want("valid", "--max-dimension 2000000000")
	})
	page.run("published-without-checker", func(t tab) {
		t.open("plain")
		t.want("idle", "Not checked by this page", authorsWord, gridTrees)
		t.look()
	})
	page.run("published-and-edited", func(t tab) {
		t.open("edited")
		t.want("rejected", "other than what this page states")
		t.look()
		t.open("swapped")
		t.want("rejected", "matrix.mtx")
	})
	page.run("published-in-a-folder", func(t tab) {
		t.do(chromedp.Navigate("file://" + t.dir + "/site/index.html"))
		t.want("unknown", "opened from a folder", authorsWord)
		t.look()
	})
}

// TestPageSpeed checks the proof that WPROOF_PAGE_PROOF names, and logs the
// page's time beside the command's.
func TestPageSpeed(t *testing.T) {
	proof := os.Getenv("WPROOF_PAGE_PROOF")
	if proof == "" {
		t.Skip("set WPROOF_PAGE_PROOF to the absolute path of a proof")
	}
	page := newTab(t)
	run(t, page.dir, `cp "$1" large.proof`, proof)
	for range 3 {
		start := time.Now()
		run(t, page.dir, "wproof check large.proof")
		native := time.Since(start)
		page.open("web")
		time.Sleep(time.Second) // a reader takes longer to choose a file
		start = time.Now()
		page.choose("proof", "large.proof")
		page.want("valid")
		browser := time.Since(start)
		t.Logf("command %v, page %v: %.1f times", native, browser, browser.Seconds()/native.Seconds())
	}
	page.look()
}
