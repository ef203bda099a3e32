package lower

import (
	"go/token"
	"go/types"

	"github.com/fathom-mip/fathom/gen/ir"
)

// CallWithZeros returns a call in f of a method of recv, with zero for each argument. It is only to be analysed.
func (l *Lowerer) CallWithZeros(f *ir.Func, pos token.Pos, recv *ir.Var, method types.Object) *ir.Expr {
	sig := method.(*types.Func).Signature()
	call := &ir.Expr{Pos: pos, Type: resultType(sig)}
	(&scope{Lowerer: l, fn: new(ir.Func)}).method(call, recv.Use(pos), method)
	for param := range sig.Params().Variables() {
		call.Args = append(call.Args, ir.NewVar(f, "", param.Type()).Use(pos))
	}
	return call
}

// resultType returns the type of a call of a function with the signature.
func resultType(sig *types.Signature) types.Type {
	if sig.Results().Len() == 1 {
		return sig.Results().At(0).Type()
	}
	return sig.Results()
}
