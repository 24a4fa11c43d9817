package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// A core that has gone to sleep can take milliseconds to wake, above all in a virtual machine, and a step
// of training or a forecast takes only a few. So whoever waits here stays awake for a moment first.

const (
	vigil      = 1500 * time.Microsecond
	yieldEvery = 50 * time.Microsecond
)

// awaitBriefly polls until ready, for at most the vigil. Other goroutines get their turn meanwhile.
func awaitBriefly(ready func() bool) bool {
	start := time.Now()
	nextYield := time.Duration(0)
	for !ready() {
		waited := time.Since(start)
		if waited > vigil {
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
	// unclaimed counts the helpers who are awake with nothing to do, less the tasks that are on their way to them.
	unclaimed atomic.Int32
	tasks     = make(chan func(), 1024)
)

// claim takes one from unclaimed, unless it is 0.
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

// start runs a task on a helper who is awake, or else on a new one.
func start(task func()) {
	if claim() {
		tasks <- task
		return
	}
	go func() {
		for ; task != nil; task = nextTask() {
			task()
		}
	}()
}

// nextTask returns nil if none comes soon, or if there are helpers enough.
func nextTask() (task func()) {
	if int(unclaimed.Load()) >= runtime.GOMAXPROCS(0)-1 {
		return nil
	}
	unclaimed.Add(1)
	received := func() bool {
		select {
		case task = <-tasks:
			return true
		default:
			return false
		}
	}
	if awaitBriefly(received) || claim() { // which withdraws the offer
		return task
	}
	return <-tasks // it was claimed just now
}
