// Package solver solves a [model.Problem] by branch and cut.
//
//	res, err := solver.Solve(ctx, p, solver.WithTimeLimit(10*time.Second))
//	if err != nil {
//		return err // there is no solution, and the error says why
//	}
//	fmt.Println(res.Status, res.Objective, res.X)
//
// A nil error means that the result holds a solution that was checked against
// the problem as given. Its Status says whether it is also proven best.
//
// Solve prints nothing, keeps no state between calls, leaves its input
// unchanged and no goroutine behind. Any number of solves may run at once, also
// of one problem. The same problem and options give the same answer, unless a
// time limit or cancellation cuts the search short.
package solver
