package report

import (
	"errors"
	"fmt"

	"wproof/proof/verify"
)

// ExplainMatrix takes the error of [verify.Check]. If that rejects a proof about another matrix than
// o.Matrix, which was read as r says, it returns a rejection that describes both. Otherwise it returns err.
func ExplainMatrix(err error, data []byte, o verify.CheckOptions, r Reading) error {
	if _, rejected := errors.AsType[*verify.RejectedError](err); !rejected || o.Matrix == nil {
		return err
	}
	claimed, unreadable := verify.Inspect(data, o)
	if unreadable != nil || claimed.Digest == o.Matrix.Digest() {
		return err
	}
	a, file := o.Matrix, r.Name
	if flags := r.Flags(); flags != "" {
		file += ", read with" + flags + ","
	}
	isExpression := a.Expression() != ""
	given, own := size(a.Rows(), a.Cols(), a.Nonzeros(), isExpression), size(claimed.Rows, claimed.Cols, claimed.Nonzeros, claimed.Expression != "")
	var hint string
	switch {
	case isExpression != (claimed.Expression != ""):
		hint = "; an expression differs from the list of its entries, so give the form that the proof was made from"
	case isExpression:
		hint = "; expressions that are built differently differ, even if their entries agree"
	case given == own:
		hint = "; their entries differ"
	}
	return &verify.RejectedError{Reason: fmt.Sprintf("the proof is about another matrix: %s is %s, and the proof's matrix is %s%s", file, given, own, hint)}
}

// size describes a matrix in a sentence.
func size(rows, cols, nonzeros int, isExpression bool) string {
	if isExpression {
		return fmt.Sprintf("a %s x %s expression", Count(rows), Count(cols))
	}
	return fmt.Sprintf("%s x %s with %s", Count(rows), Count(cols), Plural(nonzeros, "nonzero"))
}
