package gf

// NewExtension returns an extension field.
func NewExtension(p uint64, modulus []uint64) (Field[uint64], error) { return nil, ErrTooLarge }
