package cluster

import (
	"bufio"
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/fathom-mip/fathom/internal/cluster/broker"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// workerVariable turns the test binary into a worker for the server at its value.
const workerVariable = "FATHOM_TEST_WORKER"

// longWait ends a test that hangs. Nothing is expected to come near it.
const longWait = 2 * time.Minute

func testConfig(url string) Config {
	return Config{URL: url, Heartbeat: 200 * time.Millisecond, RampUp: time.Nanosecond, Patience: longWait}
}

func TestMain(m *testing.M) {
	url := os.Getenv(workerVariable)
	if url == "" {
		os.Exit(m.Run())
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() { // Standard input closes when the test ends, however it ends.
		_, _ = io.Copy(io.Discard, os.Stdin)
		cancel()
	}()
	c := testConfig(url)
	c.RampUp, c.Logger = 100*time.Millisecond, slog.New(slog.NewTextHandler(os.Stdout, nil))
	if err := Work(ctx, c, Capacity{Slots: 1}); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(began) > longWait {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

// rig is a server on a free loopback port, with a client.
type rig struct {
	*Client
	t          *testing.T
	stopServer func()
	url        string
	store      string
}

func newRig(t *testing.T, adjust ...func(*Config)) *rig {
	r := &rig{t: t, store: t.TempDir()}
	r.startServer("0", r.store)
	t.Cleanup(func() { r.stopServer() })
	c := testConfig(r.url)
	for _, f := range adjust {
		f(&c)
	}
	r.Client = must(Connect(t.Context(), c))
	t.Cleanup(r.Close)
	return r
}

func (r *rig) restartServer(store string) {
	r.stopServer()
	r.startServer(strings.TrimPrefix(r.url, "nats://127.0.0.1:"), store)
}

var natsServer = flag.String("nats-server", "", "test against this nats-server `program`, not the embedded server")

func (r *rig) startServer(port, store string) {
	if *natsServer == "" {
		b := must(broker.Start(broker.Config{Listen: "127.0.0.1:" + port, Store: store}))
		r.url, r.stopServer = b.URL(), b.Stop
		return
	}
	if port == "0" {
		port = "-1"
	}
	log := filepath.Join(r.t.TempDir(), "log")
	cmd := exec.Command(*natsServer, "-js", "-a", "127.0.0.1", "-p", port, "-sd", store, "-l", log)
	if err := cmd.Start(); err != nil {
		r.t.Fatal(err)
	}
	r.stopServer = sync.OnceFunc(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	eventually(r.t, "the server is ready", func() bool {
		text, _ := os.ReadFile(log)
		r.url = "nats://" + string(regexp.MustCompile(`127\.0\.0\.1:\d+`).Find(text))
		return bytes.Contains(text, []byte("Server is ready"))
	})
}

// awaitClean waits until the server holds nothing of any job.
func (r *rig) awaitClean() {
	r.t.Helper()
	ctx := r.t.Context()
	for _, name := range []string{taskStream, reportStream, "OBJ_" + blobBucket} {
		eventually(r.t, name+" is empty", func() bool { return must(r.link.js.Stream(ctx, name)).CachedInfo().State.Msgs == 0 })
	}
	eventually(r.t, "no job is live", func() bool {
		_, err := r.link.jobs.Keys(ctx)
		return err == jetstream.ErrNoKeysFound
	})
}

// process is a worker in a process of its own.
type process struct {
	t     *testing.T
	cmd   *exec.Cmd
	input io.Closer
	mutex sync.Mutex
	log   strings.Builder
}

func (r *rig) addWorker() *process {
	w := &process{t: r.t, cmd: exec.Command(must(os.Executable()))}
	w.cmd.Env, w.cmd.Stderr = append(os.Environ(), workerVariable+"="+r.url), os.Stderr
	w.input = must(w.cmd.StdinPipe())
	lines := bufio.NewScanner(must(w.cmd.StdoutPipe()))
	if err := w.cmd.Start(); err != nil {
		r.t.Fatal(err)
	}
	var reading sync.WaitGroup
	reading.Go(func() {
		for lines.Scan() {
			w.mutex.Lock()
			w.log.WriteString(lines.Text() + "\n")
			w.mutex.Unlock()
		}
	})
	r.t.Cleanup(func() {
		_ = w.input.Close()
		reading.Wait()
		if _ = w.cmd.Wait(); w.cmd.ProcessState.ExitCode() > 0 && w.count("working") > 0 || r.t.Failed() {
			r.t.Errorf("a worker ended with %v and logged:\n%s", w.cmd.ProcessState, w.log.String())
		}
	})
	w.await("working")
	return w
}

func (w *process) count(event string) int {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return strings.Count(strings.ReplaceAll(w.log.String(), `"`, ""), "msg="+event)
}

func (w *process) await(event string) {
	w.t.Helper()
	eventually(w.t, "a worker logs "+event, func() bool { return w.count(event) > 0 })
}

func (w *process) kill() {
	if err := w.cmd.Process.Kill(); err != nil {
		w.t.Fatal(err)
	}
}

type answer struct {
	*solver.Result
	err error
}

// begin starts a solve, and returns a function that waits for it.
func begin(ctx context.Context, p *model.Problem, options ...solver.Option) func() answer {
	done := make(chan answer, 1)
	go func() {
		result, err := solver.Solve(ctx, p, append([]solver.Option{solver.WithTimeLimit(longWait)}, options...)...)
		done <- answer{result, err}
	}()
	return func() answer { return <-done }
}

func (a answer) mustMatch(t *testing.T, p *model.Problem, want *solver.Result) {
	t.Helper()
	if a.Result == nil || a.Status != want.Status {
		t.Fatalf("got %+v, %v; want %v", a.Result, a.err, want.Status)
	}
	if want.X == nil {
		return
	}
	s, slack := senseOf(p), 1e-6*max(1, math.Abs(want.Objective))
	if math.Abs(a.Objective-want.Objective) > solver.DefaultGap*math.Abs(want.Objective)+slack || s.beats(want.Objective+float64(s)*slack, a.Bound) {
		t.Errorf("got %v with bound %v, want %v", a.Objective, a.Bound, want.Objective)
	}
	if broken := must(solver.Check(p, a.X)); len(broken) > 0 {
		t.Errorf("the solution breaks %v", broken)
	}
}

// marketSplit returns Cornuéjols and Dawande's problem of halving several sums
// at once, which no cut or heuristic spares from a large tree. Odd seeds maximise.
// The last column, which presolve removes, doubles the first.
func marketSplit(rows, cols int, seed uint64) *model.Problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	p := &model.Problem{Maximize: seed%2 == 1, Offset: 7}
	column := func(kind model.Kind, cost, upper float64) int32 {
		p.Cost, p.Kinds = append(p.Cost, float64(senseOf(p))*cost), append(p.Kinds, kind)
		p.ColLower, p.ColUpper = append(p.ColLower, 0), append(p.ColUpper, upper)
		return int32(p.NumCols() - 1)
	}
	equation := func(index []int32, value []float64, side float64) {
		p.Rows.Append(index, value)
		p.RowLower, p.RowUpper = append(p.RowLower, side), append(p.RowUpper, side)
	}
	var items []int32
	for range cols {
		items = append(items, column(model.Integer, rng.Float64()/10, 1))
	}
	for range rows {
		value, sum := []float64{1, -1}, 0.0
		for range cols {
			weight := float64(rng.IntN(100))
			value, sum = append(value, weight), sum+weight
		}
		slacks := []int32{column(model.Continuous, 1, math.Inf(1)), column(model.Continuous, 1, math.Inf(1))}
		equation(append(slacks, items...), value, math.Floor(sum/2))
	}
	equation([]int32{items[0], column(model.Continuous, 0.01, 5)}, []float64{2, -1}, 0)
	return p
}

// hard takes long enough for a fault to strike in the middle, and endless longer than any test.
var (
	hard        = marketSplit(4, hardCols, 1)
	hardOptimum = sync.OnceValue(func() *solver.Result { return must(solver.Solve(context.Background(), hard)) })
	endless     = marketSplit(8, 70, 2)
	easy        = marketSplit(2, 8, 2)
	easyOptimum = sync.OnceValue(func() *solver.Result { return must(solver.Solve(context.Background(), easy)) })
)
