package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// A tab is a page of headless Chromium, with a server for the folder dir.
type tab struct {
	*testing.T
	ctx      context.Context
	dir, url string
}

var versionOrNothing = regexp.MustCompile(`^(v=[\d.]+)?$`)

func newTab(t *testing.T) tab {
	browser := need(t, "chromium", "chromium-browser", "google-chrome")
	dir := t.TempDir()
	run(t, dir, `cp -r "$1/build/web" .; cp "$1"/examples/*.mtx "$1"/examples/*.expr .`, source)
	files := http.FileServer(http.Dir(dir))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet || !versionOrNothing.MatchString(r.URL.RawQuery) {
			t.Errorf("the page sent %s %s", r.Method, r.URL)
		}
		files.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)

	ctx, cancel := context.WithTimeout(context.Background(), 8*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx, chromedp.WithAllocatorOptions(chromedp.ExecPath(browser), chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")))
	t.Cleanup(cancel)
	check(t, chromedp.Listen(ctx, func(event any) {
		if e, ok := event.(*network.EventRequestWillBeSent); ok {
			if url := e.Request.URL; !strings.HasPrefix(url, server.URL) && !strings.HasPrefix(url, "data:") && !strings.HasPrefix(url, "file://"+dir) {
				t.Errorf("the page loaded %s", url)
			}
		}
	}))
	return tab{t, ctx, dir, server.URL}
}

func (t tab) run(name string, test func(tab)) {
	t.Run(name, func(sub *testing.T) { test(tab{sub, t.ctx, t.dir, t.url}) })
}

func (t tab) do(steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	check(t.T, chromedp.Do(t.ctx, steps...))
}

func (t tab) open(path string) { t.do(chromedp.Navigate(t.url + "/" + path + "/")) }

func (t tab) choose(input, file string) {
	t.do(chromedp.SetUploadFiles(chromedp.CSS("#"+input), []string{filepath.Join(t.dir, file)}))
}

func eval[T any](t tab, expression string) T {
	t.Helper()
	value, err := chromedp.Run(t.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	check(t.T, err)
	return value
}

// drop drops files on the page, and waits until the page has taken them.
func (t tab) drop(files ...string) {
	list, err := json.Marshal(files)
	check(t.T, err)
	eval[bool](t, fmt.Sprintf(`(async () => {
		const dataTransfer = new DataTransfer();
		for (const name of %s) dataTransfer.items.add(new File([await (await fetch("../" + name)).blob()], name));
		const taken = new Promise((resolve) => new MutationObserver(resolve).observe(document.body, { attributes: true }));
		document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
		return !!await taken;
	})()`, list))
}

// want waits for a verdict, and demands its state and some visible text. It
// returns all the visible text.
func (t tab) want(state string, texts ...string) string {
	t.Helper()
	waitFor := `["valid", "weak", "rejected", "unknown"].includes(document.body.dataset.state)`
	if state == "idle" {
		waitFor = `document.body.dataset.state == "idle"`
	}
	// A page that reloads itself ends an evaluation with an error, so only the last error counts.
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(20 * time.Millisecond) {
		done, err := chromedp.Run(t.ctx, chromedp.Evaluate[bool](waitFor))
		if done {
			break
		}
		if time.Now().After(deadline) || t.ctx.Err() != nil {
			t.Fatalf("the page did not reach the state %s: %v", state, err)
		}
	}
	visible := eval[string](t, "document.body.innerText")
	if got := eval[string](t, "document.body.dataset.state"); got != state {
		t.Fatalf("the state is %s, want %s:\n%s", got, state, visible)
	}
	for _, text := range texts {
		if !strings.Contains(visible, text) {
			t.Errorf("the page lacks %q:\n%s", text, visible)
		}
	}
	if state != "valid" && strings.Contains(visible, "Valid") || state == "rejected" && strings.Contains(visible, gridTrees[:20]) {
		t.Errorf("the page could be mistaken for a success:\n%s", visible)
	}
	return visible
}

// tabs presses the tab key, and returns the elements that it visits.
func (t tab) tabs(times int) string {
	var order []string
	for range times {
		t.do(chromedp.KeyEvent(kb.Tab))
		order = append(order, eval[string](t, "document.activeElement.id || document.activeElement.innerText"))
	}
	return strings.Join(order, ", ")
}

// brokenFlags lists the flags that the page shows over two lines.
const brokenFlags = `(() => {
	const broken = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
	for (let node; (node = walker.nextNode()); ) {
		for (const { 0: flag, index } of node.data.matchAll(/--[a-z-]+/g)) {
			const range = new Range();
			range.setStart(node, index);
			range.setEnd(node, index + flag.length);
			if (range.getClientRects().length > 1) broken.push(flag);
		}
	}
	return broken;
})()`

// look shows the page at two widths, where it must neither scroll sideways nor break a flag.
func (t tab) look() {
	for _, width := range []int64{360, 1200} {
		t.do(chromedp.EmulateViewport(width, 600))
		if eval[bool](t, "document.documentElement.scrollWidth > innerWidth") {
			t.Errorf("the page is wider than %d pixels", width)
		}
		if broken := eval[[]string](t, brokenFlags); len(broken) > 0 {
			t.Errorf("at %d pixels a line breaks inside %q", width, broken)
		}
		if dir := os.Getenv("WPROOF_SCREENSHOTS"); dir != "" {
			picture, err := chromedp.Run(t.ctx, chromedp.FullScreenshot(100))
			check(t.T, err)
			check(t.T, os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s-%d.png", filepath.Base(t.Name()), width)), picture, 0o666))
		}
	}
}
