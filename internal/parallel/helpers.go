package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

const (
	// pollFor is how long a goroutine with nothing to do stays awake. Longer burns more processor time for nothing.
	// Shorter lets cores fall asleep between one call of For and the next.
	pollFor = 1500 * time.Microsecond
	// yieldEvery is how often it lets other goroutines have its core meanwhile.
	yieldEvery = 50 * time.Microsecond
	// taskBuffer is the room in tasks. Only a task that has claimed a helper is sent, so few ever wait there.
	taskBuffer = 1024
)

// awaitBriefly polls ready for at most pollFor, and reports whether it came true.
func awaitBriefly(ready func() bool) bool {
	start := time.Now()
	nextYield := time.Duration(0)
	for !ready() {
		waited := time.Since(start)
		if waited > pollFor {
			return false
		}
		if waited >= nextYield {
			runtime.Gosched()
			nextYield = waited + yieldEvery
		}
	}
	return true
}

var (
	// unclaimed counts the helpers that are awake with nothing to do, less the tasks that are on their way to them.
	unclaimed atomic.Int32
	// tasks carries a task to whichever idle helper takes it first.
	tasks = make(chan func(), taskBuffer)
)

// claim takes one from unclaimed, unless it is 0, and reports whether it did.
func claim() bool {
	for {
		n := unclaimed.Load()
		if n == 0 {
			return false
		}
		if unclaimed.CompareAndSwap(n, n-1) {
			return true
		}
	}
}

// start runs a task on a helper that is awake, or else on a new one.
func start(task func()) {
	if claim() {
		tasks <- task
		return
	}
	go func() {
		for task != nil {
			task()
			task = nextTask()
		}
	}()
}

// nextTask offers an idle helper's services, and returns the task that it is given. It returns nil, and the
// helper should end, if none comes soon or if there are idle helpers enough.
func nextTask() func() {
	mostIdle := runtime.GOMAXPROCS(0) - 1 // one core is left for the caller of For
	if int(unclaimed.Load()) >= mostIdle {
		return nil
	}

	unclaimed.Add(1)
	var task func()
	received := func() bool {
		select {
		case task = <-tasks:
			return true
		default:
			return false
		}
	}
	if awaitBriefly(received) {
		return task
	}

	// The helper withdraws its offer by claiming it. If that fails, start got there first and a task is on its way.
	if claim() {
		return nil
	}
	return <-tasks
}
