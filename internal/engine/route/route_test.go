package route

import (
	"testing"

	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/route/finite"
)

func TestCertificatesKeepTheMemoryBudget(t *testing.T) {
	size := cost.Size{Order: 1000, Nonzeros: 5000, Bits: 64}
	p := &Plan{Plan: finite.Plan{Options: attempt.Options{Memory: int64(2.5 * size.CertificateBytes(0))}}}
	if got := p.AtOnce(run.WithThreads(t.Context(), 8), size); got != 2 {
		t.Errorf("a budget for two and a half certificates admits %d", got)
	}
}
