package check_test

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"math/big"
	"slices"
	"strings"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/files/expression"
	"wproof/internal/testkit/testmat"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
	"wproof/proof/internal/write"
)

// A forger is a second prover, dense and slow, that can tell one named lie. It
// hashes what it really sends, and then plays on as well as it can: where the
// algebra allows, it bends later messages so that one check alone stands
// between it and the verdict. With no lie it must be believed, which shows that
// nothing else is wrong with its proofs.
type forger struct {
	algebra
	protocol.Oracle[uint64]
	*record
}

// A record is a forger's dialogue, across fields.
type record struct {
	s   bundle.Statement
	a   *rational.Matrix // the entries that the forger works with
	lie string

	stated *rational.Matrix // a, or the expression that stands for it

	told  bool
	out   *write.Writer
	moves []move
	drawn int
}

// A move is a message, or with no data a challenge.
type move struct {
	label string
	data  []byte
}

func (r *record) in(f gf.Field[uint64]) forger {
	return forger{algebra{f}, protocol.Oracle[uint64]{F: f, Security: r.s.Security, Source: r}, r}
}

// lies reports, at the first chance only, whether to tell this lie.
func (r *record) lies(name string) bool {
	now := r.lie == name && !r.told
	r.told = r.told || now
	return now
}

func (r *record) Challenge(label string) io.Reader {
	r.moves, r.drawn = append(r.moves, move{label: label}), r.drawn+1
	return r.out.Challenge(label)
}

func (r *record) bytes(label string, data []byte) {
	if len(data) > 0 {
		r.moves = append(r.moves, move{label, data})
		r.out.Send(label, data)
	}
}

func (r *record) word(label string, x int) {
	r.bytes(label, binary.LittleEndian.AppendUint64(nil, uint64(x)))
}

func (g forger) send(label string, x []uint64) { g.bytes(label, g.f.Pack(nil, x)) }

func (r *record) about(a *rational.Matrix) {
	r.stated, r.s.Rows, r.s.Cols, r.s.Nonzeros, r.s.Digest = a, a.Rows(), a.Cols(), a.Nonzeros(), a.Digest()
	if r.a = expression.WriteOut(a, 1e9); r.lies("a neighbouring matrix") {
		r.a = testmat.Map(r.a, func(i, j int, v *big.Rat) *big.Rat {
			if i == 0 && j == 0 {
				return new(big.Rat).Add(v, v)
			}
			return v
		})
	}
}

// begin fixes the statement.
func (r *record) begin() { r.out = write.New(r.s.Encode()) }

// file replays the moves under the statement as it now stands, so the seal is
// right even if either was changed after the challenges.
func (r *record) file() []byte {
	w := write.New(r.s.Encode())
	for _, m := range r.moves {
		if m.data == nil {
			w.Challenge(m.label)
		}
		w.Send(m.label, m.data)
	}
	w.Version = write.VersionOf(&r.s, r.stated)
	return w.Finish(r.stated.Encode())
}

// forge plays a statement that lacks only its value.
func forge(s bundle.Statement, a *rational.Matrix, lie string) *record {
	r := &record{s: s, lie: lie}
	r.about(a)
	if s.Claim == claim.Solve {
		r.solveClaim()
		return r
	}
	if s.Claim == claim.Signature {
		r.signature()
		return r
	}
	if s.Scheme == claim.Span {
		own := cmp.Or(s.Modulus, big.NewInt(ownPrime+16)) // 65537
		if s.Modulus == nil && strings.Contains(lie, "its own prime") {
			own = big.NewInt(ownPrime)
		}
		r.spanClaim(r.in(must(gf.New[uint64](own))))
		return r
	}
	if s.Modulus == nil {
		r.exact()
		return r
	}
	g := r.in(must(gf.New[uint64](s.Modulus)))
	var value []uint64
	var play func()
	switch b := g.dense(r.a); s.Claim {
	case claim.Det:
		value = make([]uint64, 1)
		value[0], play = g.det(b)
		if g.lies("a wrong determinant") {
			value[0] = g.f.Add(value[0], 1)
		} else if g.lies("a wrong sign") {
			value[0] = g.f.Neg(value[0])
		}
	case claim.Rank:
		x := g.rankFactors(b)
		value, play = []uint64{uint64(len(x.d))}, func() { g.complete(x) }
	case claim.MinPoly:
		value = g.polynomial(g.claimedPolynomial())
		play = func() { g.minPoly(b, value) }
	case claim.CharPoly:
		value = g.polynomial(g.claimedPolynomial())
		play = func() { g.charPoly(b, value) }
	default:
		value, play = g.vectorClaim(b)
		r.s.Packed = g.f.Pack(nil, value)
	}
	for _, x := range value {
		r.s.Numbers = append(r.s.Numbers, new(big.Rat).SetUint64(x))
	}
	r.begin()
	play()
	g.afterwards()
	return r
}

// afterwards tells the lies that rewrite what the challenges were drawn from.
func (g forger) afterwards() {
	first := func(label string) []byte {
		i := slices.IndexFunc(g.moves, func(m move) bool { return m.label == label && m.data != nil })
		g.moves[i].data = slices.Clone(g.moves[i].data)
		return g.moves[i].data
	}
	switch {
	case g.lies("a projection changed afterwards"):
		first("U")[0]++
	case g.lies("a power changed afterwards"):
		// The error is one that the challenge U cannot see.
		g.begin()
		u := g.Draw("U", g.s.Rows, g.Width(1))
		g.moves = g.moves[:len(g.moves)-1]
		z := g.power(g.dense(g.a), g.dense(g.s.Right), int(g.s.Count))
		g.s.Packed = g.f.Pack(nil, g.plus(z, 1, g.orthogonal(tr(u))).Data)
	case g.lies("a matrix changed afterwards"):
		// The new first row agrees with the old one on every vector that the checker multiplies.
		a, y := g.dense(g.a), zeros(g.s.Rows, 1)
		if err := g.f.Unpack(y.Data, first("y")); err != nil {
			panic(err)
		}
		gamma, _ := g.gamma(a.Rows, 1, 1)
		rho := g.Width(8 * a.Rows)
		seen := block{Rows: rho, Cols: a.Rows, Data: g.terms(g.mul(gamma, a), identity(a.Rows), y, rho).Data}
		g.f.AddVec(a.Row(0), a.Row(0), g.orthogonal(seen).Data)
		b := entries.NewBuilder(a.Rows, a.Cols)
		for k, x := range a.Data {
			b.AddInt(k/a.Cols, k%a.Cols, int64(x))
		}
		g.about(must(b.Build()))
	}
}

// exact plays a claim over the rationals.
func (r *record) exact() {
	r.s.Numbers = r.claimedNumbers()
	r.playExact()
	if r.lies("right modulo the primes of an earlier attempt") {
		product := big.NewInt(1)
		r.begin()
		for at := range must(protocol.ChallengePrimes(context.Background(), r, &r.s, r.stated)) {
			product.Mul(product, at.A.Field().Char())
		}
		r.s.Numbers[0] = new(big.Rat).Add(r.s.Numbers[0], new(big.Rat).SetInt(product))
		r.playExact()
	}
}

// ownPrime is a lying forger's choice for a lower bound.
const ownPrime = 65521

func (r *record) playExact() {
	r.moves = nil
	r.begin()
	prime := ownPrime
	if r.lie == "" {
		prime = 65537
	}
	own := r.in(must(gf.New[uint64](big.NewInt(int64(prime)))))
	if r.lies("a composite of its own") {
		prime = 1 << 61
	}
	switch r.s.Claim {
	case claim.Rank:
		r.word("prime", prime)
		x := own.rankFactors(own.dense(r.a))
		if own.complete(x); len(x.d) == min(r.s.Rows, r.s.Cols) {
			return
		}
	case claim.MinPoly:
		r.word("prime", prime)
		own.lower(own.dense(r.a), own.polynomial(r.s.Numbers))
	}
	for at := range must(protocol.ChallengePrimes(context.Background(), r, &r.s, r.stated)) {
		g := r.in(at.A.Field())
		switch a := g.dense(r.a); r.s.Claim {
		case claim.Det:
			_, play := g.det(a)
			play()
		case claim.Rank:
			x := g.factor(a, a.Rows)
			if r.lie == "the rank at its own prime, and too few pivots" {
				x = g.factor(a, len(x.d)-1)
			}
			r.word("r", len(x.d))
			g.complete(x)
		case claim.MinPoly:
			g.upper(a, at.Value)
		case claim.CharPoly:
			g.charPoly(a, at.Value)
		}
	}
}
