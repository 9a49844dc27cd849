package proof

import (
	"context"
	"errors"

	"wproof/matrix"
)

// CheckOptions say what Check demands. The zero value suits a proof that carries its matrix.
type CheckOptions struct {
	Matrix      *matrix.Matrix
	MinSecurity int
	Fresh       bool
	MaxWork     int
	Threads     int
	Progress    func(Progress)
}

// Check returns what a proof proves, or an error.
func Check(ctx context.Context, _ []byte, o CheckOptions) (*Statement, error) {
	return nil, errors.Join(errors.New("the checker is not built yet"), withSettings(ctx, o.Threads, o.Progress).Err())
}

// Contents is what a proof says, unchecked.
type Contents struct {
	Statement
	Version int
	Parts   []Part
}

// A Part is a share of a proof's bytes.
type Part struct {
	Name  string
	Bytes int
}

// Matrix returns the embedded matrix.
func (*Contents) Matrix() (*matrix.Matrix, error) { return nil, ErrNeedMatrix }

// Inspect opens a proof without checking it.
func Inspect([]byte, CheckOptions) (*Contents, error) {
	return nil, errors.New("the checker is not built yet")
}
