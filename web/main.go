//go:build js && wasm

// Command web is the checker as WebAssembly. It runs once in a worker: it takes
// the files in the global "job", and posts its progress and then its verdict.
// The page around it is in internal/present/site.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"syscall/js"

	"wproof/internal/option"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof/verify"
)

// A message goes to the page.
type message struct {
	State string       `json:"state"` // "busy", "valid", "rejected" or "unknown"
	Text  string       `json:"text"`
	View  *report.View `json:"view,omitempty"` // only when valid
}

func main() {
	view, notes, err := check(js.Global().Get("job"))
	if _, rejected := errors.AsType[*verify.RejectedError](err); rejected {
		post(message{State: "rejected", Text: report.Clean(option.AsFlags(err.Error()))})
	} else if err != nil {
		post(message{State: "unknown", Text: report.Clean(option.AsFlags(err.Error()))})
	} else {
		post(message{State: "valid", Text: report.Clean(option.AsFlags(notes)), View: &view})
	}
}

func check(job js.Value) (view report.View, notes string, err error) {
	ctx := context.Background()
	var allow report.Allowances
	var reading report.Reading
	for key, into := range map[string]any{"allow": &allow, "reading": &reading} {
		if text := job.Get(key); text.Truthy() {
			if err := json.Unmarshal([]byte(text.String()), into); err != nil {
				return view, "", fmt.Errorf("the page is damaged: %w", err)
			}
		}
	}
	o := verify.CheckOptions{MinSecurity: allow.MinSecurity, MaxWork: allow.MaxWork, Progress: progress}
	if file := job.Get("matrix"); file.Truthy() {
		post(message{State: "busy", Text: "reading the matrix"})
		options, err := reading.Options()
		if err != nil {
			return view, "", err
		}
		if flags := reading.Flags(); flags != "" {
			notes = " It was read with" + flags + "."
		}
		options.Limits, options.Notice = allow.Limits, func(text string) { notes += " Note: " + text + "." }
		if o.Matrix, err = matrix.Read(ctx, bytes.NewReader(goBytes(file)), options); err != nil {
			return view, "", fmt.Errorf("the matrix file cannot be read: %w", err)
		}
	}
	data := goBytes(job.Get("proof"))
	if o.Matrix == nil { // the picture needs it, so decode it once for both
		if o.Matrix, err = report.Embedded(data, o); err != nil {
			return view, "", err
		}
	}
	s, err := verify.Check(ctx, data, o)
	if err != nil {
		return view, "", err
	}
	return report.NewView(s, o.Matrix), notes, nil
}

func progress(p verify.Progress) {
	if p.Notice == "" && p.Total > 0 {
		post(message{State: "busy", Text: fmt.Sprintf("%s, %d%%", p.Phase, 100*p.Done/p.Total)})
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
