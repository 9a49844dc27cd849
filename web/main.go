//go:build js && wasm

// Command web is the checker as WebAssembly. It runs once in a worker: it takes
// the files in the global "job", and posts its progress and then its verdict.
// The page around it is in internal/present/site.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"syscall/js"

	"wproof/internal/option"
	"wproof/internal/present/folder"
	"wproof/internal/present/report"
	"wproof/proof/verify"
)

// A message goes to the page.
type message struct {
	State string       `json:"state"` // "busy", "valid", "rejected" or "unknown"
	Text  string       `json:"text"`
	Scope string       `json:"scope,omitempty"` // only when valid
	View  *report.View `json:"view,omitempty"`  // likewise
	// Stated is all that a published page must say.
	Stated []string `json:"stated,omitempty"`
}

func main() {
	result, err := check(js.Global().Get("job"))
	if _, rejected := errors.AsType[*verify.RejectedError](err); rejected {
		post(message{State: "rejected", Text: worded(err.Error())})
	} else if err != nil {
		post(message{State: "unknown", Text: worded(err.Error())})
	} else {
		var notes strings.Builder
		for _, notice := range result.Notices {
			fmt.Fprintf(&notes, " Note on %s.", worded(notice))
		}
		m := message{State: "valid", Text: notes.String(), Scope: report.Clean(result.Scope)}
		if a := result.Account; a != nil {
			m.View, m.Stated = &a.View, a.Stated()
		} else {
			m.View = new(report.NewView(result.Claims[0].Statement, result.Claims[0].Source))
		}
		post(m)
	}
}

// worded makes a message of the library fit to show, with options named as the page's fields name them.
func worded(text string) string { return report.Clean(option.AsFlags(text)) }

// check takes a job's list of files, and their contents in the same order.
func check(job js.Value) (*folder.Result, error) {
	var f folder.Folder
	if err := json.Unmarshal([]byte(job.Get("folder").String()), &f); err != nil {
		return nil, fmt.Errorf("the page is damaged: %w", err)
	}
	for i := range f.Files {
		f.Files[i].Data = goBytes(job.Get("files").Index(i))
	}
	// A published page is the author's, and so are its allowances. It shows a weak proof as one.
	return f.Check(context.Background(), verify.CheckOptions{MinSecurity: f.MinSecurity, MaxWork: f.MaxWork, Progress: progress}, f.Limits)
}

func progress(p verify.Progress) {
	switch {
	case p.Notice != "" || p.Phase == "":
	case p.Total > 0:
		post(message{State: "busy", Text: fmt.Sprintf("%s, %d%%", p.Phase, 100*p.Done/p.Total)})
	default:
		post(message{State: "busy", Text: report.Clean(p.Phase)})
	}
}

func goBytes(array js.Value) []byte {
	data := make([]byte, array.Length())
	js.CopyBytesToGo(data, array)
	return data
}

func post(m message) {
	text, err := json.Marshal(m)
	if err != nil {
		panic(err) // the page reports a crash as no verdict
	}
	js.Global().Call("postMessage", string(text))
}
