package matrix_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"wproof/internal/option"
	"wproof/matrix"
)

// flagged is an error as the command words it.
type flagged struct{ error }

func (e flagged) Error() string { return option.AsFlags(e.error.Error()) }
func (e flagged) Unwrap() error { return e.error }

// readFlagged is Read, with its messages as the command words them.
func readFlagged(ctx context.Context, text string, o matrix.ReadOptions) (*matrix.Matrix, error) {
	for _, tell := range []*func(string){&o.Notice, &o.Warning} {
		if inner := *tell; inner != nil {
			*tell = func(text string) { inner(option.AsFlags(text)) }
		}
	}
	m, err := matrix.Read(ctx, strings.NewReader(text), o)
	if err != nil {
		return nil, flagged{err}
	}
	return m, nil
}

func TestAdviceNamesFieldsAndNoFlags(t *testing.T) {
	const banner = "%%MatrixMarket matrix coordinate integer general\n"
	_, err := matrix.Read(t.Context(), strings.NewReader(banner+"2 2 1\n0 0 1\n"), matrix.ReadOptions{})
	if err == nil || !strings.HasSuffix(err.Error(), "use ReadOptions.ZeroBased") {
		t.Errorf("got %v", err)
	}
	_, err = matrix.Read(t.Context(), strings.NewReader(banner+"9 9 0\n"), matrix.ReadOptions{Limits: matrix.Limits{Dimension: 5}})
	if !errors.Is(err, matrix.ErrLimit) || !strings.Contains(err.Error(), "Limits.Dimension") {
		t.Errorf("got %v", err)
	}
	var said string
	o := matrix.ReadOptions{Notice: func(text string) { said += text }}
	if _, err = matrix.Read(t.Context(), strings.NewReader(sampleFile(t, "general/triplets.txt")), o); err != nil || !strings.Contains(said, "ReadOptions.Format table") {
		t.Errorf("got %q and %v", said, err)
	}
}
