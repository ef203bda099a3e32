package cluster

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

// The headers are the same in all versions, so that a worker can always say why it refuses a task.
const (
	versionHeader = "Fathom-Version"
	clientHeader  = "Fathom-Client"
	jobHeader     = "Fathom-Job"
	numberHeader  = "Fathom-Task"
	blobHeader    = "Fathom-Blob"    // names the object that stands in for the body
	failureHeader = "Fathom-Failure" // a report's, in place of a body
)

// address identifies a task. A job is one search of a client, and its tasks are the whole of it or its subtrees.
type address struct {
	client, job string
	number      int
}

func newID() string { return rand.Text() }

func isID(text string) bool {
	return len(text) > 0 && len(text) <= 64 && strings.Trim(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == ""
}

func (a address) subject() string { return taskPrefix + a.job + "." + strconv.Itoa(a.number) }

func (a address) message(subject string) *nats.Msg {
	return &nats.Msg{Subject: subject, Header: nats.Header{
		versionHeader: {wireVersion}, clientHeader: {a.client}, jobHeader: {a.job}, numberHeader: {strconv.Itoa(a.number)},
	}}
}

func addressOf(h nats.Header) (a address, ok bool) {
	number, err := strconv.Atoi(h.Get(numberHeader))
	a = address{h.Get(clientHeader), h.Get(jobHeader), number}
	return a, err == nil && number >= 0 && isID(a.client) && isID(a.job)
}

// task is what a worker is asked to do.
type task struct {
	// Either Problem is solved whole, or Subtree of the job's shared problem.
	Problem *model.Problem
	Subtree *search.Subtree

	Gap                               float64
	Seed                              uint64
	NodeLimit, WorkLimit, MemoryLimit int64
	TimeLimit                         time.Duration // from the start at the worker; 0 is none
	Setting                           string
	Kappa                             float64
	KappaSet, FirstSolution           bool
	Off                               []string
	Starts                            [][]float64
	Known                             []float64
	Basis                             []simplex.VarStatus
}

// taskFor returns a task with the settings of c that hold for any part of a search.
func taskFor(c *search.Config) task {
	t := task{
		Gap: c.Gap, Seed: c.Seed, NodeLimit: c.NodeLimit, WorkLimit: c.WorkLimit, MemoryLimit: c.MemoryLimit,
		Setting: c.Heuristics.Setting, Kappa: c.Heuristics.Kappa, KappaSet: c.Heuristics.KappaSet, FirstSolution: c.FirstSolution,
	}
	for _, part := range search.PartNames() {
		if c.Off != nil && c.Off(part) {
			t.Off = append(t.Off, part)
		}
	}
	return t
}

// config checks a task against its valid problem, and returns its settings.
func (t *task) config(p *model.Problem) (search.Config, error) {
	c := search.Config{
		Gap: t.Gap, Seed: t.Seed, NodeLimit: t.NodeLimit, WorkLimit: t.WorkLimit, MemoryLimit: t.MemoryLimit,
		FirstSolution: t.FirstSolution, Start: search.WarmStart{Solutions: t.Starts, Basis: t.Basis}, Known: t.Known,
		Heuristics: heur.Config{Setting: t.Setting, Kappa: t.Kappa, KappaSet: t.KappaSet, Seed: t.Seed},
	}
	if len(t.Off) > 0 {
		c.Off = func(part string) bool { return slices.Contains(t.Off, part) }
		c.Heuristics.Off = c.Off
	}
	misfits := func(x []float64) bool { return len(x) != p.NumCols() }
	switch {
	case !(t.Gap >= 0) || math.IsInf(t.Gap, 1) || min(t.NodeLimit, t.WorkLimit, t.MemoryLimit, int64(t.TimeLimit)) < 0:
		return c, errors.New("the gap or a limit is out of range")
	case slices.ContainsFunc(t.Starts, misfits) || t.Known != nil && misfits(t.Known):
		return c, errors.New("a given solution does not fit the problem")
	}
	return c, c.Heuristics.Validate()
}

// confined returns a copy of a valid problem with the bounds of a subtree.
func confined(p *model.Problem, sub *search.Subtree) (*model.Problem, error) {
	outside := func(j int32) bool { return j < 0 || int(j) >= p.NumCols() }
	if len(sub.Lower) != len(sub.Cols) || len(sub.Upper) != len(sub.Cols) || slices.ContainsFunc(sub.Cols, outside) {
		return nil, errors.New("the subtree does not fit the problem")
	}
	q := *p
	q.ColLower, q.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for k, j := range sub.Cols {
		q.ColLower[j], q.ColUpper[j] = sub.Lower[k], sub.Upper[k]
	}
	return &q, nil
}

// report is what a worker says of a task. Any but the last may be left out.
type report struct {
	Progress search.Progress
	Solution *found          // the best so far, if it is news
	Outcome  *search.Outcome // in the last report; its X travels as Solution
}

// found is a solution in the columns of its task.
type found struct {
	X         []float64
	Objective float64
	Source    string
}

// send stores a message on the server, with a body that is too large put in the object store.
// It returns the message's place in its stream.
func (l *link) send(ctx context.Context, msg *nats.Msg, body []byte) (sequence uint64, err error) {
	const headerRoom, largestInline = 4 << 10, 512 << 10
	if msg.Data = body; len(body) > min(int(l.conn.MaxPayload())-headerRoom, largestInline) {
		name := msg.Header.Get(jobHeader) + "." + newID()
		if err := l.putBlob(ctx, name, body); err != nil {
			return 0, err
		}
		msg.Data = nil
		msg.Header.Set(blobHeader, name)
	}
	ctx, cancel := l.attempt(ctx)
	defer cancel()
	stored, err := l.js.PublishMsg(ctx, msg)
	if err != nil {
		return 0, err
	}
	return stored.Sequence, nil
}

// withdraw removes the messages on a subject from a queue. A purge would be
// quicker, but on nats-server 2.9 it makes consumers skip other subjects' messages.
func withdraw(ctx context.Context, queue jetstream.Stream, subject string) error {
	for previous := uint64(0); ; {
		msg, err := queue.GetLastMsgForSubject(ctx, subject)
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil
		} else if err != nil {
			return err
		}
		// A first failure means that a worker was quicker.
		if err := queue.DeleteMsg(ctx, msg.Sequence); err != nil && msg.Sequence == previous {
			return err
		}
		previous = msg.Sequence
	}
}

// receive returns the body of a message of the given job.
func receive[T any](ctx context.Context, l *link, job string, msg jetstream.Msg, decode func([]byte) (*T, error)) (*T, error) {
	if version := msg.Headers().Get(versionHeader); version != wireVersion && version != globalsVersion {
		return nil, malformedError{fmt.Errorf("it has format version %.20q, and this program reads versions %s and %s", version, wireVersion, globalsVersion)}
	}
	name := msg.Headers().Get(blobHeader)
	if name == "" {
		return decode(msg.Data())
	}
	if !strings.HasPrefix(name, job+".") {
		return nil, malformedError{errors.New("its body belongs to another job")}
	}
	data, err := l.getBlob(ctx, name)
	if err != nil {
		return nil, err
	}
	return decode(data)
}

// transfer bounds the moving of a blob. A link slower than a megabyte a second counts as broken.
func (l *link) transfer(ctx context.Context, size int) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, max(ackBeats*l.Heartbeat, 2*time.Second)+time.Duration(size)*time.Microsecond)
}

func (l *link) putBlob(ctx context.Context, name string, data []byte) error {
	ctx, cancel := l.transfer(ctx, len(data))
	defer cancel()
	const largestChunk = 128 << 10
	chunk := uint32(min(l.conn.MaxPayload()/2, largestChunk))
	_, err := l.blobs.Put(ctx, jetstream.ObjectMeta{Name: name, Opts: &jetstream.ObjectMetaOptions{ChunkSize: chunk}}, bytes.NewReader(data))
	return err
}

func (l *link) blobInfo(ctx context.Context, name string) (*jetstream.ObjectInfo, error) {
	ctx, cancel := l.attempt(ctx)
	defer cancel()
	return l.blobs.GetInfo(ctx, name)
}

func (l *link) getBlob(ctx context.Context, name string) ([]byte, error) {
	info, err := l.blobInfo(ctx, name)
	if err != nil {
		return nil, err
	}
	ctx, cancel := l.transfer(ctx, int(min(info.Size, math.MaxInt32)))
	defer cancel()
	return l.blobs.GetBytes(ctx, name)
}

// dropBlob removes an object, and the marker that the store would keep of it for ever.
func (l *link) dropBlob(ctx context.Context, name string) error {
	ctx, cancel := l.attempt(ctx)
	defer cancel()
	if err := l.blobs.Delete(ctx, name); err != nil && !errors.Is(err, jetstream.ErrObjectNotFound) {
		return err
	}
	return l.blobLog.Purge(ctx, jetstream.WithPurgeSubject("$O."+blobBucket+".M."+base64.URLEncoding.EncodeToString([]byte(name))))
}

// sharedBlob names the problem of which a job's tasks are subtrees.
func sharedBlob(job string) string { return job + ".problem" }

// A job's key holds the value of its best solution as text, or nothing while there is none.

func encodeCutoff(value float64) []byte {
	if math.IsInf(value, 0) {
		return nil
	}
	return strconv.AppendFloat(nil, value, 'g', -1, 64)
}

func decodeCutoff(data []byte) (value float64, known bool) {
	value, err := strconv.ParseFloat(string(data), 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}
