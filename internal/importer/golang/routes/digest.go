package routes

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"go/ast"
)

func (m *machine) digestOf(v value) string {
	switch v := v.(type) {
	case *closure:
		return m.digest(v.function, "")
	case *object:
		text := nameOf(v)
		for _, arg := range ingredients(v) {
			if c, ok := arg.(*closure); ok {
				text += " " + m.digest(c.function, "")
			}
			text += " " + labelOf(arg)
		}
		return m.digest(v.callee, text)
	}
	return m.digest(nil, "")
}

// digest hashes a function's code without its positions, comments, formatting and the names
// of its variables.
func (m *machine) digest(f *function, more string) string {
	hash := sha256.New()
	if f == nil || len(f.body.List) == 0 {
		fmt.Fprint(hash, more)
		return hex.EncodeToString(hash.Sum(nil)[:6])
	}
	if m.digests[f] != "" {
		return m.digests[f]
	}
	locals := map[string]int{}
	ast.Inspect(f.body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CommentGroup:
			return false
		case *ast.Ident:
			object := f.file.pkg.Info.ObjectOf(n)
			if object == nil || object.Pkg() == nil || object.Parent() == nil || object.Parent() == object.Pkg().Scope() || f.file.imports[n.Name] != "" {
				fmt.Fprint(hash, n.Name)
			} else {
				if locals[n.Name] == 0 {
					locals[n.Name] = len(locals) + 1
				}
				fmt.Fprint(hash, locals[n.Name])
			}
		case *ast.BasicLit:
			fmt.Fprint(hash, n.Value)
		case *ast.BinaryExpr:
			fmt.Fprint(hash, n.Op)
		case *ast.UnaryExpr:
			fmt.Fprint(hash, n.Op)
		case *ast.BranchStmt:
			fmt.Fprint(hash, n.Tok)
		}
		fmt.Fprintf(hash, "%T;", n)
		return true
	})
	m.digests[f] = hex.EncodeToString(hash.Sum(nil)[:6])
	return m.digests[f]
}
