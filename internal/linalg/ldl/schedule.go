package ldl

import (
	"sync"
	"sync/atomic"
)

const (
	// taskWork is the work up to which subtrees are one task. The Meter is asked between tasks.
	taskWork = 300_000
	// threadWork is the least work that makes a further thread worth starting.
	threadWork = 1_000_000
	// productsPerUnit is the number of a dense kernel's multiplications that count as a unit of work.
	productsPerUnit = 16
)

// task is a range of panels: whole subtrees, or one panel above those.
type task struct {
	from, to int32
	// waits is set if other tasks compute the panels that update this one.
	waits bool
	work  int64
}

// plan cuts the panels into tasks, each of which needs only earlier ones.
func (f *Factor) plan(owner []int32, threads int) {
	count := len(f.panels) - 1
	own, subtree, parent := make([]int64, count), make([]int64, count), make([]int32, count)
	total := int64(0)
	for s := range count {
		p := &f.panels[s]
		own[s] = 10 + int64(p.height)*int64(p.width)*(productsPerUnit+int64(p.width)/2)/productsPerUnit
		for _, u := range f.updates[p.updates:f.panels[s+1].updates] {
			source := &f.panels[u.source]
			rows, depth := int64(source.height-u.from), int64(source.width)
			own[s] += 10 + rows + int64(u.count)*(depth+rows*(depth+productsPerUnit/2)/productsPerUnit)
		}
		total, subtree[s], parent[s] = total+own[s], subtree[s]+own[s], -1
		if p.height > p.width {
			parent[s] = owner[f.rowsOf(p)[p.width]]
			subtree[parent[s]] += subtree[s]
		}
	}
	// All the subtrees come first, so that the threads have the least to wait for.
	var upper []task
	open, reach := false, int32(-1)
	for s := range int32(count) {
		if subtree[s] > taskWork {
			upper, open = append(upper, task{s, s + 1, true, own[s]}), false
			continue
		}
		if !open || reach < s && f.tasks[len(f.tasks)-1].work > taskWork {
			f.tasks, open = append(f.tasks, task{from: s}), true
		}
		t := &f.tasks[len(f.tasks)-1]
		if t.to, t.work = s+1, t.work+own[s]; parent[s] >= 0 && subtree[parent[s]] <= taskWork {
			reach = max(reach, parent[s])
		}
	}
	f.tasks = append(f.tasks, upper...)
	for range max(1, min(int64(threads), total/threadWork)) {
		f.workers = append(f.workers, newWorker(f))
	}
}

// crew hands out the tasks of one factorisation, and lets threads wait for panels.
type crew struct {
	next    atomic.Int32
	stopped atomic.Bool
	done    []atomic.Bool // by panel; nil on one thread
	lock    sync.Mutex
	changed sync.Cond
}

func (c *crew) await(panel int32) {
	if c.done == nil || c.done[panel].Load() {
		return
	}
	c.lock.Lock()
	for !c.done[panel].Load() {
		c.changed.Wait()
	}
	c.lock.Unlock()
}

func (c *crew) finish(t task) {
	if c.done == nil {
		return
	}
	for s := t.from; s < t.to; s++ {
		c.done[s].Store(true)
	}
	c.lock.Lock()
	c.changed.Broadcast()
	c.lock.Unlock()
}

// Factorize computes the factors, and reports whether the Meter let it finish.
// Only the calling goroutine polls the Meter, once for each task, in their order.
func (f *Factor) Factorize() bool {
	c := &crew{}
	if c.changed.L = &c.lock; len(f.workers) > 1 {
		c.done = make([]atomic.Bool, len(f.panels))
	}
	var helpers sync.WaitGroup
	for _, w := range f.workers[1:] {
		helpers.Go(func() { w.run(c, func(int) {}) })
	}
	counted := 0
	f.workers[0].run(c, func(taken int) {
		for ; counted < taken && !c.stopped.Load(); counted++ {
			if f.meter.Add(f.tasks[counted].work); !f.meter.Poll() {
				c.stopped.Store(true)
			}
		}
	})
	helpers.Wait()
	return !c.stopped.Load()
}

// run does tasks until none is left, and says each time how many have been handed out.
func (w *worker) run(c *crew, count func(taken int)) {
	for !c.stopped.Load() {
		k := int(c.next.Add(1)) - 1
		if k >= len(w.tasks) {
			count(len(w.tasks))
			return
		}
		t := w.tasks[k]
		for s := t.from; s < t.to; s++ {
			p := &w.panels[s]
			w.load(p)
			for _, u := range w.updates[p.updates:w.panels[s+1].updates] {
				if t.waits {
					c.await(u.source)
				}
				if u.count > maxWidth/2 && w.meter.Stopped() { // one tall panel can take seconds
					c.stopped.Store(true)
					break
				}
				w.apply(p, u)
			}
			w.factorPanel(p)
		}
		c.finish(t)
		count(k + 1)
	}
}
