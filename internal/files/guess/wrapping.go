package guess

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"wproof/internal/base/rational"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// Around the rows of a print may stand a constructor and its options. Only those whose
// effect is known are taken: anything else there might compute another matrix.

var (
	jsonKey     = lazy.Regexp(`^"[\w ]*"\s*:`)
	constructor = lazy.Regexp(`^(?:\w+\.)*(?i:(?:as)?array|(?:as|(?:im)?mutable(?:dense)?|fmp[zq]_|csr_|csc_|coo_)?mat(?:rix)?|tensor|map|sym|GF|MatrixForm)\s*(\(|\[|\{)`)
	juliaType   = lazy.Regexp(`^(?:(U?Int\d*|BigInt|Float\d+|Bool|Any|Rational\{\w+\}|ZZ|QQ)|GF\(([\d^]+)\))\[`)
	ring        = lazy.Regexp(`^(?:ZZ|QQ|RR|RDF|SR|(?:Integers|IntegerRing|Rationals|RationalField)(?:\(\))?|(?:GF|FiniteField|GaloisField|Zmod|Integers|IntegerRing|IntegerModRing)\(([\d^ ]+)\))\s*,`)
	freeModules = lazy.Regexp(`^(\w+|\([^()]*\))\^(\d+),\s*(\w+|\([^()]*\))\^(\d+),`)
	m2Field     = lazy.Regexp(`^\((?:ZZ ?/ ?|GF ?)(\d+)\)$`)
	dimension   = lazy.Regexp(`^(\d+)\s*,`)
	fieldFactor = lazy.Regexp(`^\*\s*(?:Z\((2)\)|Z\((\d+)\)\^0|One\(\s*GF\(([\d^]+)\)\s*\)|Mod\(1,\s*(\d+)\))`)
	transposing = lazy.Regexp(`^(~|\.?'|\.T\b)`)

	harmlessOption = lazy.Regexp(`^(?:(?:sparse|immutable)\s*=\s*(?:True|False)|storage\s*=\s*(?:rectangular|sparse)|order\s*=\s*(?:C|Fortran)_order|shape\s*=\s*\[\])\s*([,)]|$)`)
	orderOption    = lazy.Regexp(`^order\s*=\s*([\d^]+)`)
	typeOption     = lazy.Regexp(`^(?:(?:dtype|datatype)\s*=\s*['"]?([\w.<]+(?:\[\d\])?)['"]?|((?:np\.)?(?:u?int|float)\d*))`)
	machineType    = lazy.Regexp(`^(u?)(int|long|float|double)(8|16|32|64)?$`)
	exactType      = lazy.Regexp(`^(object|o|any|anything|rational|numeric|qq|rational\{bigint\}|<u\d+)$`)
)

// matrix reads one matrix with its wrapping.
func (r *printReader) matrix() (*rational.Matrix, error) {
	var err error
	if r.skip(latexBegin) != nil {
		err = r.latex()
	} else if err = r.opening(); err == nil {
		err = r.body()
	}
	if err != nil {
		return nil, err
	}
	flipped, err := r.closing()
	if err != nil {
		return nil, err
	}
	m, err := r.Entries.Build()
	switch {
	case err != nil:
		return nil, err
	case r.Entries.Repeats().Count > 0:
		return nil, errors.New("a position is given twice")
	case len(r.size) > 0:
		err = checkSize([]int64{r.size[0], r.size[len(r.size)-1]}, m)
	}
	for _, t := range r.types {
		// Decimals in a float were rounded when they were printed, and have their own remarks.
		if k := t.Misfit(m); k >= 0 && err == nil && (t.Kind != 'f' || r.Decimal == "") {
			err = fmt.Errorf("the entry %s would change in the type that the text names: drop the type, or write the entries as it holds them", input.Quote(m.Rat(k).RatString()))
		}
	}
	if err != nil || !flipped {
		return m, err
	}
	return r.Transposed(m)
}

// opening reads up to the bracket of the rows.
func (r *printReader) opening() error {
	for range 3 {
		if r.more() && r.rest[0] == '{' && (jsonKey().Match(scan.SkipSpace(r.rest[1:])) || scan.Ended(r.rest[1:]) && r.heldKey()) {
			r.takes('{')
			r.name = string(r.label(jsonKey))
			r.closers = append(r.closers, '}')
		}
		if r.more() && juliaType().Match(r.rest[:min(len(r.rest), 500)]) {
			break
		}
		m := r.skip(constructor)
		if m == nil {
			break
		}
		if m[1][0] == '{' { // Macaulay2 needs no parentheses
			r.rest = append([]byte("{"), r.rest...)
			break
		}
		r.closers = append(r.closers, closerOf(m[1][0]))
		if m := r.skip(ring); m != nil && m[1] != nil {
			if err := r.convertedTo(m[0], m[1]); err != nil {
				return err
			}
		}
		if m := r.skip(freeModules); m != nil {
			r.size = scan.Naturals([][]byte{m[2], m[4]})
			if err := r.overRings(m[1], m[3]); err != nil {
				return err
			}
		}
		for len(r.size) < 2 {
			if m = r.skip(dimension); m == nil {
				break
			}
			r.size = append(r.size, scan.Naturals(m[1:])...)
		}
		r.takes('\\') // Magma's mark of a list of integers
	}
	if m := r.skip(juliaType); m != nil {
		err := r.convert(string(m[1]))
		if m[2] != nil {
			err = r.convertedTo(m[0], m[2])
		}
		if r.rest = append([]byte("["), r.rest...); err != nil {
			return err
		}
	}
	if !r.more() || closerOf(r.rest[0]) == 0 {
		return r.unexpected("the bracket that opens a matrix")
	}
	return nil
}

// heldKey reports whether the next line starts with the key of a JSON object.
func (r *printReader) heldKey() bool {
	r.rest = []byte("{") // peek may reuse the line
	return jsonKey().Match(scan.SkipSpace(r.Peek(0)))
}

// overRings takes note of the rings of Macaulay2's two free modules.
func (r *printReader) overRings(target, source []byte) error {
	switch m := m2Field().FindSubmatch(target); {
	case !bytes.Equal(target, source):
		return errors.New("the file names two different rings")
	case m != nil:
		return r.convertedTo(m[0], m[1])
	case string(target) != "ZZ" && string(target) != "QQ":
		r.Warn("the entries are taken as rational numbers; if the ring %s is a finite field, use --mod", input.Quote(target))
	}
	return nil
}

// convert takes note of a type of NumPy, PyTorch, Julia or Maple, to which the entries are converted.
func (r *printReader) convert(name string) error {
	bare := strings.TrimSuffix(strings.ToLower(name[strings.LastIndexByte(name, '.')+1:]), "_")
	bare = strings.NewReplacer("integer[1]", "int8", "integer[2]", "int16", "integer[4]", "int32", "integer[8]", "int64", "float[4]", "float32", "float[8]", "float64").Replace(bare)
	m := machineType().FindStringSubmatch(strings.TrimSuffix(strings.TrimPrefix(bare, "rational{"), "}"))
	switch {
	case bare == "":
	case bare == "bool":
		r.types = append(r.types, scan.MachineType{Kind: 'b'})
	case bare == "integer" || bare == "bigint" || bare == "zz":
		r.types = append(r.types, scan.MachineType{Kind: 'i', Bits: math.MaxInt})
	case exactType().MatchString(bare):
		r.Skip(r.Line, []byte(name))
	case m == nil:
		return fmt.Errorf("the type %s is not known, and might change the entries", input.Quote(name))
	case !strings.HasPrefix(bare, "rational"):
		t := scan.MachineType{Kind: cmp.Or(m[1], "i")[0], Bits: int(scan.Saturated([]byte(cmp.Or(m[3], "64"))))}
		if m[2] == "float" || m[2] == "double" {
			t.Kind = 'f'
		}
		r.types = append(r.types, t)
	}
	return nil
}

// closing reads the options and the ends of the constructors, and reports whether the
// marks among them transpose the matrix.
func (r *printReader) closing() (flipped bool, err error) {
	for k := len(r.closers); ; k-- {
		// PARI writes a column of rows as [[1, 2], [3, 4]]~, and they stay rows.
		if m := r.skip(transposing); m != nil && (m[0][0] != '~' || !r.lists || k < len(r.closers)) {
			flipped = !flipped
		}
		if orders := r.skip(fieldFactor); orders != nil {
			err = r.convertedTo(orders[0], bytes.Join(orders[1:], nil))
		}
		if k == 0 || err != nil {
			return flipped, err
		}
		for !r.takes(r.closers[k-1]) {
			if err := r.option(r.closers[k-1]); err != nil {
				return false, err
			}
		}
	}
}

// option reads a comma, and the option after it if there is one.
func (r *printReader) option(closer byte) error {
	if !r.takes(',') || !r.more() {
		return r.unexpected(fmt.Sprintf("%q", closer))
	}
	if m := harmlessOption().FindSubmatch(r.rest); m != nil {
		r.rest = r.rest[len(m[0])-len(m[1]):]
	} else if m := r.skip(orderOption); m != nil {
		return r.InField(m[1])
	} else if m := r.skip(typeOption); m != nil {
		return r.convert(string(m[1]) + string(m[2]))
	} else if r.rest[0] != closer {
		return r.unexpected(fmt.Sprintf("%q", closer))
	}
	return nil
}
