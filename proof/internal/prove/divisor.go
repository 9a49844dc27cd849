package prove

import (
	"wproof/internal/base/poly"
	"wproof/internal/engine/route/finite"
)

// divisor sends the certificate for w.H on an operator of order n, and returns
// the challenge and the response.
func (p *prover[E]) divisor(n int, w *finite.Divisor[E]) (m, y []E) {
	p.word("U", w.USeed)
	p.word("V", w.VSeed)
	degree := len(w.H) - 1
	p.send("phi", poly.Resized(w.Phi, degree))
	p.send("psi", poly.Resized(w.Psi, degree))

	m = p.DivisorModulus(n, w.H)
	y = must(w.Respond(p.step(), m))
	p.send("y", y)
	return m, y
}
