package scan

import (
	"errors"
	"fmt"
	"strconv"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/files/entries"
	"wproof/internal/files/input"
)

type Symmetry int

const (
	General Symmetry = iota
	Symmetric
	Skew
)

func (s Symmetry) String() string { return [...]string{"general", "symmetric", "skew-symmetric"}[s] }

// Count parses the declared number of rows, columns or entries.
func Count(word []byte, of string) (int64, error) {
	n, ok := Natural(word)
	if !ok {
		return 0, fmt.Errorf("the number of %s must be a whole number from 0, not %s", of, input.Quote(word))
	}
	return n, nil
}

func Amount(n int64) string {
	if n >= Huge {
		return "10^18 or more"
	}
	return strconv.FormatInt(n, 10)
}

// Start begins a matrix of the declared size.
func (p *Parser) Start(rowWord, colWord []byte) error {
	rows, err := Count(rowWord, "rows")
	if err != nil {
		return err
	}
	cols, err := Count(colWord, "columns")
	if err != nil {
		return err
	}
	return p.Begin(rows, cols)
}

// Begin is start, for a size that is parsed.
func (p *Parser) Begin(rows, cols int64) error {
	if err := p.CheckSize(rows, cols); err != nil {
		return err
	}
	if p.Symmetry != General && rows != cols {
		return fmt.Errorf("a %v matrix must be square, not %d x %d", p.Symmetry, rows, cols)
	}
	p.Rows, p.Cols = int(rows), int(cols)
	p.Entries = entries.NewBuilder(p.Rows, p.Cols)
	return nil
}

func (p *Parser) CheckSize(rows, cols int64) error {
	if max(rows, cols) <= p.Limits.Dimension {
		return nil
	}
	what := fmt.Sprintf("the size %s x %s", Amount(rows), Amount(cols))
	if max(rows, cols) > rational.MaxDimension {
		return fmt.Errorf("%s is %w of %d, and --max-dimension goes no higher than %d", what, input.ErrLimit, p.Limits.Dimension, rational.MaxDimension)
	}
	return input.Exceeds(what, p.Limits.Dimension, "--max-dimension")
}

func (p *Parser) CheckEntries(n int64) error {
	if n > p.Limits.Entries {
		return input.Exceeds(fmt.Sprintf("the number of entries, %s,", Amount(n)), p.Limits.Entries, "--max-entries")
	}
	return nil
}

// Declared parses the declared number of entries.
func (p *Parser) Declared(word []byte) (int64, error) {
	n, err := Count(word, "entries")
	if err != nil {
		return 0, err
	}
	return n, p.CheckEntries(n)
}

func TooFew(got, want int64) error {
	return fmt.Errorf("the file ends after %d of the %d entries that its header declares: it may be cut off", got, want)
}

func TooMany(want int64) error {
	return fmt.Errorf("there are more entries than the %d that the header declares", want)
}

// IndexIn parses the index of one of size rows or columns, and counts it from 0.
func (p *Parser) IndexIn(word []byte, of string, size, base int) (int, error) {
	k, ok := Natural(word)
	switch {
	case !ok:
		return 0, fmt.Errorf("the %s index must be a whole number from %d, not %s", of, base, input.Quote(word))
	case k < int64(base):
		return 0, fmt.Errorf("%s index 0, but indices start at 1; if this file counts from 0, use --zero-based", of)
	case k-int64(base) >= int64(size):
		return 0, fmt.Errorf("%s index %s is out of range for a %d x %d matrix counted from %d", of, Amount(k), p.Rows, p.Cols, base)
	}
	return int(k) - base, nil
}

// Put adds p.X in row i and column j, and at its mirror image if there is one.
func (p *Parser) Put(i, j int) error {
	if err := p.Add(i, j); err != nil || p.Symmetry == General {
		return err
	}
	return p.mirror(i, j)
}

// EntryBytes is the measured peak of memory for an entry, besides the bytes of a long value.
const EntryBytes = 21

// Add adds p.X in row i and column j, unless the matrix then no longer fits in memory.
func (p *Parser) Add(i, j int) error {
	if p.Extension != nil {
		if err := p.admit(); err != nil {
			return err
		}
	}
	p.Entries.Add(i, j, &p.X)
	if p.X.IsZero() {
		return nil
	}
	return p.Spend(EntryBytes)
}

// Spend counts memory that the reader now holds, and compares the total with the limit.
func (p *Parser) Spend(bytes int64) error {
	if p.Bytes += bytes; p.Bytes < p.reserved {
		return nil
	}
	p.reserved = p.Bytes + 1<<20
	return run.Reserve(p.Ctx, "reading the matrix this far", float64(p.Bytes))
}

func (p *Parser) mirror(i, j int) error {
	if i == j {
		if p.Symmetry == Skew && !p.X.IsZero() {
			return errors.New("a skew-symmetric matrix cannot have a nonzero entry on its diagonal")
		}
		return nil
	}
	triangle := 1
	if i < j {
		triangle = -1
	}
	if p.triangle == 0 {
		p.triangle, p.firstOff = triangle, p.Line
	}
	if triangle != p.triangle {
		return fmt.Errorf("a %v file must give one triangle, but this one gives both (the other on line %d); if it lists the whole matrix, declare it general", p.Symmetry, p.firstOff)
	}
	if p.Symmetry == Skew {
		p.Negate()
	}
	return p.Add(j, i)
}

// Reach enlarges a matrix of undeclared size to at least rows x cols.
func (p *Parser) Reach(rows, cols int64) error {
	if rows <= int64(p.Rows) && cols <= int64(p.Cols) {
		return nil
	}
	rows, cols = max(rows, int64(p.Rows)), max(cols, int64(p.Cols))
	if err := p.CheckSize(rows, cols); err != nil {
		return err
	}
	p.Rows, p.Cols = int(rows), int(cols)
	p.Entries.Grow(p.Rows, p.Cols)
	return nil
}

// FreeIndex is index for a matrix of undeclared size.
func (p *Parser) FreeIndex(word []byte, of string) (int64, error) {
	if k, ok := Natural(word); ok && k >= int64(p.Base()) {
		return k - int64(p.Base()), nil
	}
	_, err := p.IndexIn(word, of, 0, p.Base())
	return 0, err
}
