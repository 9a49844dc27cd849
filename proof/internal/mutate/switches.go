package main

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// addSwitches returns a source file with its checks behind switches, numbered on
// from the sites so far. A check is a call of require, a branch that does nothing
// but raise a new error, or a statement that absorbs into the transcript.
func addSwitches(name string, sites *[]string) ([]byte, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, nil, 0)
	if err != nil {
		return nil, err
	}
	// switched returns "mutant == N" or "mutant != N" for a new site.
	switched := func(at ast.Node, op token.Token) ast.Expr {
		*sites = append(*sites, fmt.Sprintf("%s:%d", name, files.Position(at.Pos()).Line))
		number := &ast.BasicLit{Kind: token.STRING, Value: strconv.Quote(strconv.Itoa(len(*sites) - 1))}
		return &ast.BinaryExpr{X: ast.NewIdent("mutant"), Op: op, Y: number}
	}
	// The condition is still evaluated, since it may read messages.
	join := func(condition ast.Expr, op, test token.Token) ast.Expr {
		return &ast.BinaryExpr{X: &ast.ParenExpr{X: condition}, Op: op, Y: switched(condition, test)}
	}

	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			return n.Name.Name != "damaged" // it only words an error
		case *ast.CallExpr:
			if types.ExprString(n.Fun) == "require" {
				n.Args[0] = join(n.Args[0], token.LOR, token.EQL)
			}
		case *ast.IfStmt:
			if raises(n.Cond, n.Body.List) {
				n.Cond = join(n.Cond, token.LAND, token.NEQ)
			}
		case *ast.SwitchStmt:
			for _, clause := range n.Body.List {
				if c := clause.(*ast.CaseClause); n.Tag == nil && len(c.List) == 1 && raises(c.List[0], c.Body) {
					c.List[0] = join(c.List[0], token.LAND, token.NEQ)
				}
			}
		}
		return true
	})
	for _, declaration := range file.Decls {
		if f, ok := declaration.(*ast.FuncDecl); ok && f.Name.Name != "Send" { // that one is the prover's
			for i, s := range f.Body.List {
				if call, ok := s.(*ast.ExprStmt); ok && strings.Contains(types.ExprString(call.X), ".Absorb(") {
					f.Body.List[i] = &ast.IfStmt{Cond: switched(s, token.NEQ), Body: &ast.BlockStmt{List: []ast.Stmt{s}}}
				}
			}
		}
	}
	var out bytes.Buffer
	err = format.Node(&out, files, file)
	return out.Bytes(), err
}

// raisers begin the expressions that make a new error.
var raisers = []string{
	"errors.New(", "fmt.Errorf(", "errNotCanonical", "ErrNotAProof", "ErrNeedMatrix", "&RejectedError", "&OptionError", "d.fail(", "stopIf(Limit(",
}

// raises reports whether a branch makes an error, other than to pass one on.
func raises(condition ast.Expr, body []ast.Stmt) bool {
	text := types.ExprString(condition)
	if len(body) == 0 || strings.HasSuffix(text, "err != nil") || strings.HasPrefix(text, "errors.") {
		return false
	}
	var last ast.Expr
	switch s := body[0].(type) {
	case *ast.ReturnStmt:
		if len(s.Results) == 0 {
			return false
		}
		last = s.Results[len(s.Results)-1]
	case *ast.ExprStmt:
		last = s.X
	default:
		return false
	}
	return slices.ContainsFunc(raisers, func(r string) bool { return strings.HasPrefix(types.ExprString(last), r) })
}
