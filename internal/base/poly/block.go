package poly

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"wproof/gf"
	"wproof/internal/base/run"
)

// A Profile is what the degrees of an order basis say about a generator F.
type Profile struct {
	Degrees   []int // of the s2 columns of F, ascending
	Rank      int   // their sum, which is deg det F
	Separated bool  // the terms determine F: see BlockGenerator
}

// NewProfile takes the degrees of all the members of an order basis, and those
// members that are the columns of F, by ascending degree.
func NewProfile(degrees, columns []int) (p Profile) {
	for _, i := range columns {
		p.Degrees = append(p.Degrees, degrees[i])
		p.Rank += degrees[i]
	}
	p.Separated = slices.Sorted(slices.Values(degrees))[len(columns)] > p.Degree()
	return p
}

// Degree returns the degree of F.
func (p Profile) Degree() int { return p.Degrees[len(p.Degrees)-1] }

// BlockGen is a right matrix generator F(x) = sum F_k x^k of a block sequence.
// BlockGenerator defines it.
type BlockGen[E gf.Elem] struct {
	Profile
	Field gf.Field[E]
	G     Matrix[E] // F with each column reversed, so G(0) is the leading matrix
}

// BlockGenerator returns a shortest linear recurrence of the L terms S[0], ...,
// S[L-1]. Each is an s1 x s2 block, row-major in terms. It fails only for an
// impossible shape or a cancelled context.
//
// Whatever the terms, with m = s1 + s2 it takes O(m^3 L log^2 L) operations and
// O(m^2 L) elements of memory. So a caller must bound m as well as len(terms),
// which is far smaller than m^2 L if the sides are very unequal.
//
// # Definition
//
// A relation of degree d <= L is a list f_0, ..., f_d of columns of s2 elements
// with sum_k S[i+k] f_k = 0 for all 0 <= i < L-d. So the relations of degree d
// are the kernel of H(L-d, d+1), where H(a, b) is the block Hankel matrix with
// S[i+j] in block row i < a and block column j < b.
//
// Let S(x) = sum S[i] x^i. The pairs (g, r) of columns of s2 and s1 polynomials
// with S g = r mod x^L form a free module of rank s1 + s2. Give a pair the
// degree max(deg g, 1 + deg r). For d <= L, the pairs of degree at most d are the
// relations of degree d, by g = sum f_k x^(d-k). An order basis is a reduced
// basis of the module: deg sum c_j P_j = max (deg c_j + deg P_j). Its s1 + s2
// degrees depend on the terms alone, and none exceeds L + 1.
//
// The basis that is computed has exactly s2 members with g(0) != 0. Their
// relations are the columns of F, and their degrees d_j are Degrees. For all
// terms whatever, every column of F is a relation, and the leading matrix, whose
// column j is the coefficient of x^(d_j) in column j of F, is nonsingular.
//
// Separated says that D = max d_j is strictly below each of the s1 other degrees.
//
// # What Separated proves
//
// If Separated holds, then with a = L - D
//
//	rank H(a, D) = rank H(a+1, D) = rank H(a, D+1) = Rank.
//
// The last two use all L terms; the first leaves one in hand. Proof: the basis is
// reduced, so for d <= D the relations of degree d have the basis x^t F_j for
// t <= d - d_j, to which no other member contributes. Taking d = D and d = D-1,
// the kernels of H(a, D+1) and H(a+1, D) have dimensions s2 (D+1) - Rank and
// s2 D - Rank, so both ranks are Rank. The leading matrix is nonsingular, so the
// relations x^(D-d_j) F_j express the last block column of H(a, D+1) by the
// others, and H(a, D) has that rank too. Conversely, if the three ranks are equal
// for any a + D = L, Separated holds and they are Rank.
//
// Now let S[i] = U^T B^i V for an n x n matrix B, and let Separated hold with
// Rank = n. H(a, D) = O K, where O stacks the U^T B^i and K lines up the B^j V,
// so both have rank n. As O is injective, O sum_k B^k V F_k = 0 gives
// sum_k B^k V F_k = 0. As K is onto, c -> sum_k B^k V c_k maps the module of
// polynomial columns modulo F onto the whole space, with x acting as B. Both have
// dimension n, so they are isomorphic, and det F, made monic, is the characteristic
// polynomial of B. This holds for every U and V. For generic ones, ceil(n/s1) + ceil(n/s2)
// terms suffice.
func BlockGenerator[E gf.Elem](ctx context.Context, f gf.Field[E], terms []E, s1, s2 int) (*BlockGen[E], error) {
	if s1 < 1 || s2 < 1 || s1 > maxBlock || s2 > maxBlock {
		return nil, fmt.Errorf("block size %dx%d is not between 1x1 and %dx%[3]d", s1, s2, maxBlock)
	}
	if len(terms)%(s1*s2) != 0 {
		return nil, fmt.Errorf("%d elements are not a whole number of %dx%d terms", len(terms), s1, s2)
	}
	meter := run.Phase(ctx, "generator", int64(len(terms)/(s1*s2)))
	defer meter.Done()
	o := newOrderBasis(NewRing(ctx, f), s1, s2, func(terms int) error {
		meter.Add(int64(terms))
		return ctx.Err()
	})
	rows, err := o.start(terms, s2, true)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	return &BlockGen[E]{NewProfile(o.degrees, o.others), f, transposed(rows)}, nil
}

// maxBlock bounds s1 and s2, far above any useful size.
const maxBlock = 1 << 12

// Coeff returns the s2 x s2 coefficient F_k, for any k. Column j of F satisfies
// sum_k S[i+k] F_k = 0, over k <= Degrees[j], for all i < L - Degrees[j].
func (b *BlockGen[E]) Coeff(k int) gf.Block[E] {
	s, length := b.G.Cols, b.G.Len()
	z := gf.NewBlock[E](s, s)
	for j, d := range b.Degrees {
		for i := 0; i < s && 0 <= k && k <= d && d-k < length; i++ {
			z.Data[i*s+j] = b.G.Data[((d-k)*s+i)*s+j]
		}
	}
	return z
}

// Det0 returns the constant term of the monic multiple of det F.
func (b *BlockGen[E]) Det0() E {
	return b.Field.Mul(determinant(b.Field, b.Coeff(0)), b.Field.Inv(determinant(b.Field, b.G.Coeff(0))))
}
