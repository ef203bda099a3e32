package cluster

import "time"

// This file is the format "cluster jobs 1". Bodies are these structs in gob,
// which matches fields by name and skips those that it does not know. Programs
// of different releases share a cluster, so no field is ever renamed, retyped or
// removed, and no number changes its meaning. A field may be added only if a
// program that skips it is still right.

// wireVersion changes with the meaning of any body below.
const wireVersion = "1"

// globalsVersion marks a task whose problem has global constraints or a quadratic objective.
// A program that reads only wireVersion would skip those, and refuses the task for its version.
const globalsVersion = "2"

// wireTask is the body of a message to the workers.
type wireTask struct {
	// Either Problem is solved whole, or Subtree of the job's shared problem.
	Problem *wireProblem
	Subtree *wireSubtree

	Gap                               float64
	Seed                              uint64
	NodeLimit, WorkLimit, MemoryLimit int64
	TimeLimit                         time.Duration
	Setting                           string
	Kappa                             float64
	KappaSet, FirstSolution           bool
	Off                               []string
	Starts                            [][]float64
	Known                             []float64
	Basis                             []uint8 // see basisCodes
}

// wireProblem is also the body of a job's shared object. Names stay with the caller.
type wireProblem struct {
	Maximize                 bool
	Offset                   float64
	Cost, ColLower, ColUpper []float64
	Kinds                    []uint8 // see kindCodes
	Rows                     wireMatrix
	RowLower, RowUpper       []float64
	Indicators               []wireIndicator
	Sets                     []wireSet
	Globals                  []wireGlobal // only under globalsVersion
	Quadratic                wireMatrix   // likewise
}

type wireGlobal struct {
	Kind      uint8 // see globalCodes
	If, Stops int32
	Tasks     []wireInterval
	Capacity  wireInt
	Arcs      []wireArc
}

type wireInterval struct {
	Start, Length, Use wireInt
	Absent             wireLiteral
}

type wireInt struct {
	Col    int32 // -1 for none
	Offset int64
}

type wireLiteral struct {
	Col     int32 // -1 for none
	Negated bool
}

type wireArc struct{ From, To, Col int32 }

type wireMatrix struct {
	Start []int32
	Index []int32
	Value []float64
}

type wireIndicator struct {
	Row, Col int32
	When     bool
}

type wireSet struct {
	Order int
	Cols  []int32
}

type wireSubtree struct {
	Cols         []int32
	Lower, Upper []float64
	Bound        float64
}

// wireReport is the body of a message from a worker.
type wireReport struct {
	Progress wireProgress
	Solution *wireSolution
	Outcome  *wireOutcome
}

type wireProgress struct {
	Time                            time.Duration
	Nodes, Open, LPIterations, Work int64
	Objective, Bound                float64
	Source                          string
}

type wireSolution struct {
	X         []float64
	Objective float64
	Source    string
}

// wireOutcome is the end of a search, whose solution travels beside it.
type wireOutcome struct {
	Status                              uint8 // see statusCodes
	Objective, Bound                    float64
	Source                              string
	Ray, Duals, ReducedCosts, FarkasRay []float64
	Basis                               []uint8 // see basisCodes

	Nodes, LPIterations, Work, Conflicts, Restarts int64
	PresolvedRows, PresolvedCols                   int
	RootBound                                      float64
	Parts                                          []wirePart
	Heuristics                                     []wireHeuristic
	History                                        []wireProgress
	Excluded                                       string
}

type wirePart struct {
	Name         string
	Calls, Found int64
	Time         time.Duration
}

type wireHeuristic struct {
	Name                                      string
	Calls, Solutions, Improving               int64
	Conflicts, PathLength, LPIterations, Work int64
	Prunings, Deductions                      int64 // zero from a worker of the first release
	Time                                      time.Duration
}
