package report

import (
	"fmt"
	"math"
	"slices"

	"wproof/internal/base/claim"
	"wproof/proof/verify"
)

// A Homology is all the unreduced homology groups of one complex, over one ring.
type Homology struct {
	Complex      string   `json:"complex"`      // its file
	Coefficients string   `json:"coefficients"` // Z, Q or GF(p)
	Groups       []string `json:"groups"`       // from H_0
	Words
}

// A chain gathers the boundary maps of one complex over one ring.
type chain struct {
	facets Reading
	ring   string
	maps   map[int]Proven
}

// Homologies returns the groups of each complex whose boundary maps are all among the claims: as
// Smith forms, or as ranks over one field. For any other complex, gaps says what is lacking.
func Homologies(claims []Proven) (found []Homology, gaps []string) {
	var chains []chain
	for _, p := range claims {
		if !p.Source.isBoundary() || p.Claim != claim.Smith && p.Claim != claim.Rank {
			continue
		}
		c := chain{facets: ReadingOf(p.Source.Options), ring: "Z", maps: map[int]Proven{}}
		c.facets.Name, c.facets.Boundary, c.facets.Shift, c.facets.Transpose = p.Source.File, "", "", false
		if p.Modulus != nil {
			c.ring = "GF(" + p.Modulus.String() + ")"
		} else if p.Claim == claim.Rank {
			c.ring = "Q"
		}
		i := slices.IndexFunc(chains, func(other chain) bool { return other.facets == c.facets && other.ring == c.ring })
		if i < 0 {
			i, chains = len(chains), append(chains, c)
		}
		chains[i].maps[p.Source.Options.Boundary] = p
	}
	for _, c := range chains {
		if k := c.lacks(); k > 0 {
			gaps = append(gaps, fmt.Sprintf("the homology of %s over %s is not stated, since no proof gives the %s of --boundary %d",
				c.facets.Name, c.ring, map[bool]string{true: "Smith form", false: "rank in that field"}[c.ring == "Z"], k))
		} else {
			found = append(found, c.homology())
		}
	}
	return found, gaps
}

// lacks returns the first map that is needed and missing, or 0. Those above the dimension are zero.
func (c chain) lacks() int {
	first, found := c.maps[1]
	if !found {
		return 1
	}
	for k := 2; k <= first.Source.Origin.Dimension; k++ {
		if _, found := c.maps[k]; !found {
			return k
		}
	}
	return 0
}

// rank returns that of map k.
func (c chain) rank(k int) int {
	switch p, found := c.maps[k]; {
	case !found:
		return 0
	case p.Claim == claim.Smith:
		return smithRank(p.Statement)
	default:
		return int(p.Value[0].Num().Int64())
	}
}

// group writes H_k. Its free rank is the number of k-faces less the ranks of the maps from and
// to them, and its torsion is that of the cokernel of the latter.
func (c chain) group(k, limit int) string {
	p := c.maps[max(k, 1)]
	below, faces := p.Source.size(p.Statement)
	if k == 0 {
		faces = below
	}
	free, torsion := faces-c.rank(k)-c.rank(k+1), &verify.Statement{}
	switch above, found := c.maps[k+1]; {
	case c.ring != "Z" && free == 1:
		return c.ring
	case c.ring != "Z" && free > 1:
		return fmt.Sprint(c.ring, "^", free)
	case c.ring == "Z" && found:
		torsion = above.Statement
	}
	return group(torsion, free, limit)
}

func (c chain) homology() Homology {
	from, security := c.maps[1].Source, verify.MaxSecurity
	for _, p := range c.maps {
		security = min(security, p.Security)
	}
	h := Homology{Complex: from.File, Coefficients: c.ring}
	var groups []Words
	for k := range from.Origin.Dimension + 1 {
		h.Groups = append(h.Groups, c.group(k, math.MaxInt))
		groups = append(groups, directSum(fmt.Sprintf("H_%d = %s", k, c.group(k, 2*sentenceValue))))
	}
	kind := say("integral homology groups")
	if c.ring != "Z" {
		kind = say("homology groups, over the field %v,", symbols(c.ring))
	}
	h.Words = asserted(say("%v has the unreduced %v %v", from.structure(), kind, listed(groups)), security)
	return h
}
