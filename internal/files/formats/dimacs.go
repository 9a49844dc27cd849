package formats

import (
	"cmp"
	"fmt"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

var (
	dimacsComment = lazy.Regexp(`^\s*c(\s|$)`)
	dimacsProblem = lazy.Regexp(`^\s*p\s+([a-zA-Z]+)\s+(\d+)\s+(\d+)\s*$`)
)

func (p *parser) isDimacs() bool {
	k := 0
	for p.Sampled(k) && dimacsComment().Match(p.Peek(k)) {
		k++
	}
	return k == scan.Lookahead || dimacsProblem().Match(p.Peek(k))
}

// dimacs reads the line "p edge vertices edges", and then edges "e u v" or arcs "a u v
// weight". The PACE challenges leave out the letter.
func (p *parser) dimacs() error {
	next := func() (text []byte, ok bool) {
		for text, ok = p.Next(); ok && scan.SkipSpace(text)[0] == 'c'; {
			text, ok = p.Next()
		}
		return text, ok
	}
	text, _ := next()
	problem := dimacsProblem().FindSubmatch(text)
	if problem == nil || string(problem[1]) == "cnf" || string(problem[1]) == "min" {
		return fmt.Errorf(`expected the DIMACS line "p edge vertices edges", found %s`, input.Quote(text))
	}
	if err := p.Start(problem[2], problem[2]); err != nil {
		return err
	}
	declared, err := p.Declared(problem[3])
	if err != nil {
		return err
	}
	p.IsGraph = true
	var count int64
	var letter string
	for text, ok := next(); ok; text, ok = next() {
		words, kind := scan.Words(text, 5), "e"
		if len(words) > 0 && !scan.IsDigit(words[0][0]) {
			kind, words = string(words[0]), words[1:]
		}
		if kind == "n" { // a vertex's weight, or its role in a flow
			continue
		}
		if letter = cmp.Or(letter, kind); kind != letter || kind != "e" && kind != "a" || len(words) < 2 || len(words) > 3 {
			return fmt.Errorf(`expected all edges "e u v" or all arcs "a u v", with at most a weight, found %s`, input.Quote(text))
		}
		if count++; count > declared {
			return scan.TooMany(declared)
		}
		u, errU := p.IndexIn(words[0], "vertex", p.Rows, p.Base())
		v, errV := p.IndexIn(words[1], "vertex", p.Rows, p.Base())
		if p.X.SetInt64(1); len(words) == 3 {
			err = p.Value(words[2])
		}
		if err := cmp.Or(errU, errV, err); err != nil {
			return err
		}
		if err := p.Add(u, v); err != nil {
			return err
		}
	}
	switch {
	case 2*count == declared && letter == "e":
		p.Warn("the header declares twice the %d edges that follow: either it counts both directions, or the file is cut off", count)
	case count < declared:
		return scan.TooFew(count, declared)
	}
	p.Directed = p.Directed || letter == "a"
	return p.Orient(int64(p.Rows), func(v uint32) int { return int(v) })
}
