//go:build !amd64 || purego

package simd

import "wproof/internal/base/word"

// This build has no kernels, so every operation declines.
type (
	Prime  struct{}
	Digits struct{}
	Limbs  struct{}
)

func NewPrime(word.Modulus) *Prime       { return nil }
func NewDigits(uint64, []uint64) *Digits { return nil }
func NewLimbs(*word.Wide, int) *Limbs    { return nil }

func (*Prime) AddVec(_, _, _ []uint64) int                             { return 0 }
func (*Prime) SubVec(_, _, _ []uint64) int                             { return 0 }
func (*Prime) MulVec(_, _, _ []uint64) int                             { return 0 }
func (*Prime) Scale(_, _ []uint64, _ uint64, _ bool) int               { return 0 }
func (*Prime) Dot(_, _ []uint64) (uint64, int)                         { return 0, 0 }
func (*Prime) MulAdd(*Product) bool                                    { return false }
func (*Digits) AddVec(_, _, _ []uint64, _ bool) int                    { return 0 }
func (*Digits) MulVec(_, _, _ []uint64) bool                           { return false }
func (*Limbs) Mul(_, _, _ []uint64, _ int, _ bool) bool                { return false }
func (*Limbs) AddDot(_, _ []uint64, _ int, _ []uint64, _, _ int) bool  { return false }
func (*Limbs) SmallRows(_, _ []uint64, _ int, _ *Small, _, _ int) bool { return false }
