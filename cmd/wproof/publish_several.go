package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/files/field"
	"wproof/internal/present/folder"
	"wproof/internal/present/formula"
	"wproof/internal/present/report"
	"wproof/internal/present/site"
	"wproof/matrix"
	"wproof/proof"
)

// A candidate is a proof of --proof that is not checked yet.
type candidate struct {
	path   string
	data   []byte
	digest [64]byte // that it claims
	way    way
	ties   []tie // the files that give its matrix
}

// A way is what a proof decides about the reading of its matrix.
type way struct {
	field       string
	isSignature bool // so --shift is a pin, and is not subtracted
}

// A tie is a matrix, and the argument that gave it.
type tie struct {
	report.Source
	original *site.Original
	argument int
}

// verifySeveral checks the proofs of --proof. If there are arguments, each proof must be about one of those files.
func verifySeveral(c *cli.Context) ([]site.Claim, error) {
	v := &values{c: c}
	o, paths := checkOptions(v), c.StringSlice("proof")
	shift := read(v, "shift", formula.Rational)
	if v.err == nil && c.NArg() == 0 {
		v.err = needMatrixFile(c)
	}
	if len(paths) > folder.MaxClaims {
		v.err = fmt.Errorf("a folder holds at most %s", report.Plural(folder.MaxClaims, "proof"))
	}
	if v.err != nil {
		return nil, v.err
	}
	candidates, fields := make([]candidate, len(paths)), map[string]gf.Field[uint64]{}
	for i, path := range paths {
		data, err := readInput(c.Context, path, func(f *os.File) ([]byte, error) { return readAll(c.Context, f) })
		if err != nil {
			return nil, err
		}
		said, err := proof.Inspect(data, o)
		if g := readGround(v); err == nil {
			err = report.MatchField(&said.Statement, g.prime, g.extension)
		}
		if err != nil || v.err != nil {
			return nil, cmp.Or(v.err, about(displayName(path), err))
		}
		candidates[i] = candidate{path: path, data: data, digest: said.Digest, way: way{field.Name(said.Field), said.Claim == claim.Signature}}
		fields[field.Name(said.Field)] = said.Field
	}
	for i, path := range c.Args().Slice() {
		_, err := readInput(c.Context, path, func(f *os.File) (any, error) { return nil, tieFile(c, f, i, candidates, fields) })
		if errors.Is(err, matrix.ErrProof) {
			return nil, fmt.Errorf("%w; put --proof in front of each proof", err)
		} else if err != nil {
			return nil, err
		}
	}

	tell, stop := progress(c)
	defer stop()
	o.Progress = tell
	claims, used, copies := make([]site.Claim, len(paths)), map[int]bool{}, map[[32]byte]int{}
	for i, k := range candidates {
		var t tie
		if sum := sha256.Sum256(k.data); len(k.ties) > 0 {
			// Two files may give the same matrix, and each has its own copy of the proof.
			t = k.ties[min(copies[sum], len(k.ties)-1)]
			copies[sum], used[t.argument] = copies[sum]+1, true
		} else if c.NArg() > 0 {
			return nil, about(displayName(k.path), &proof.RejectedError{Reason: "the proof is about another matrix than any that the files give"})
		}
		o.Matrix = t.Matrix
		s, err := proof.Check(c.Context, k.data, o)
		if err == nil && k.way.isSignature {
			err = report.MatchShift(s, shift)
		}
		if err != nil {
			return nil, about(displayName(k.path), err)
		}
		if claims[i], err = publishable(checked{report.Proven{Statement: s, Proof: k.path, Source: t.Source}, k.data}, t.original, o); err != nil {
			return nil, err
		}
	}
	for i, path := range c.Args().Slice() {
		if !used[i] {
			return nil, fmt.Errorf("%s gives the same matrix as an earlier file: leave it out, or give its proof a second time", displayName(path))
		}
	}
	return claims, nil
}

// tieFile reads the file of argument i, and ties it to each proof that has the digest of its matrix. If none has, and no
// flag says what the file is, it is tried as the facets of a complex, with each of its boundary maps.
func tieFile(c *cli.Context, f *os.File, i int, candidates []candidate, fields map[string]gf.Field[uint64]) error {
	given, err := readOptions(c)
	if err != nil {
		return err
	}
	original, path := &site.Original{}, c.Args().Get(i)
	if original.Data, err = readAll(c.Context, f); err != nil {
		return err
	}
	if root := folderOf(f); root != nil {
		defer root.Close()
		given.Files = root.FS()
	}
	var told []string
	tied := false
	try := func(w way, boundary int) (*matrix.Origin, error) {
		o, from := given, report.Source{File: sourceFile(path)}
		if o.Name, o.Boundary, o.Extension = path, boundary, fields[w.field]; w.isSignature {
			o.Shift = nil
		}
		var notices []string
		o.Notice = func(text string) { notices = append(notices, text) }
		a, err := matrix.Read(c.Context, bytes.NewReader(original.Data), from.Watch(o))
		if from.Matrix = a; err != nil {
			return nil, err
		}
		digest := a.Digest()
		for k := range candidates {
			if p := &candidates[k]; p.way == w && p.digest == digest {
				p.ties, tied, told = append(p.ties, tie{from, original, i}), true, append(told, notices...)
			}
		}
		return from.Origin, nil
	}

	var ways []way
	for _, k := range candidates {
		if !slices.Contains(ways, k.way) {
			ways = append(ways, k.way)
			_, failure := try(k.way, given.Boundary)
			err = cmp.Or(err, failure)
		}
	}
	if !tied && given.Graph == "" && given.Boundary == 0 && given.Format == "" {
		// The map just above the dimension has no columns, and is the only one of a set of points.
		for k, top := 1, 1; k <= top && c.Err() == nil; k++ {
			origin, failure := try(way{}, k)
			if origin != nil {
				top, err = origin.Dimension+1, nil
			} else if k > 1 {
				told = append(told, fmt.Sprintf("no map from --boundary %d on is compared with the proofs: %v", k, failure))
				break
			}
		}
	}
	if !tied {
		return cmp.Or(c.Err(), err, error(&proof.RejectedError{Reason: "no proof is about a matrix that this file gives" + hintOfReading(given)}))
	}
	slices.Sort(told)
	for _, text := range slices.Compact(told) {
		fmt.Fprintln(os.Stderr, worded("wproof: "+displayName(path)+": "+text))
	}
	return nil
}

func hintOfReading(o matrix.ReadOptions) string {
	if flags := report.ReadingOf(o).Flags(); flags != "" {
		return ", read with" + flags
	}
	return ", as it is or as the facets of a complex"
}
