package packed

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"wproof/internal/base/run"
)

func randomTerms(length, s1, s2 int) []uint64 {
	terms, random := make([]uint64, length*s1*s2/64), rand.New(rand.NewPCG(1, 2))
	for i := range terms {
		terms[i] = random.Uint64()
	}
	return terms
}

func TestHalvesGiveTheGeneratorOfSingleSteps(t *testing.T) {
	for _, size := range [][4]int{{64, 64, 23, 0}, {128, 64, 37, 0}, {64, 192, 19, 0}, {128, 128, 30, 17}, {64, 64, 9, 9}, {256, 64, 5, 0}} {
		s1, s2, length, zeros := size[0], size[1], size[2], size[3]
		terms := randomTerms(length, s1, s2)
		clear(terms[(length-zeros)*s1*s2/64:]) // these make the degrees uneven
		wantProfile, want, _ := relations(t.Context(), terms, s1, s2, math.MaxInt)
		for _, leaf := range []int{1, 3, 8} {
			profile, got, err := relations(run.WithThreads(t.Context(), leaf), terms, s1, s2, leaf)
			if err != nil || !reflect.DeepEqual(profile, wantProfile) || !reflect.DeepEqual(got, want) {
				t.Errorf("size %v, with leaves of %d terms: another generator, or %v", size, leaf, err)
			}
		}
	}
}

func TestACancelledGeneratorStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := relations(ctx, randomTerms(20, 64, 64), 64, 64, 4); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkRelations(b *testing.B) {
	terms := randomTerms(780, 512, 512) // for a core of order 200,000
	for name, leaf := range map[string]int{"steps": math.MaxInt, "halves": leafTerms} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, _, _ = relations(run.WithThreads(b.Context(), 1), terms, 512, 512, leaf)
			}
		})
	}
}
