// Package parallel spreads independent jobs over cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Threads returns the number of workers for a setting in which 0 means every core.
func Threads(setting int) int {
	if setting > 0 {
		return setting
	}
	return runtime.GOMAXPROCS(0)
}

// For runs job for each i in [0, n) and returns the error of the lowest i that
// failed. worker, below Threads(threads), lets jobs share scratch memory; it
// must not affect results. After a failure no new job starts.
func For(threads, n int, job func(worker, i int) error) error {
	b := &batch{size: n, job: job, failed: n, finished: make(chan struct{})}
	for worker := 1; worker < min(Threads(threads), n); worker++ {
		start(func() { b.work(worker) })
	}
	b.work(0)
	// It waits for the jobs and not for the helpers, since one may wake only when all are done.
	if !awaitBriefly(func() bool { return int(b.done.Load()) >= n }) {
		<-b.finished
	}
	return b.failure
}

// batch is one call of For.
type batch struct {
	size       int
	job        func(worker, i int) error
	next, done atomic.Int64
	finished   chan struct{} // closed with the last job

	mutex   sync.Mutex
	failure error
	failed  int // the job that it came from
}

func (b *batch) work(worker int) {
	for {
		i := int(b.next.Add(1)) - 1
		if i >= b.size {
			return
		}
		count := 1
		if err := b.job(worker, i); err != nil {
			count += b.fail(i, err)
		}
		if int(b.done.Add(int64(count))) == b.size {
			close(b.finished)
		}
	}
}

// fail keeps the earliest job's error, and returns how many jobs will now never start.
func (b *batch) fail(i int, err error) (skipped int) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if i < b.failed {
		b.failed = i
		b.failure = err
	}
	return max(0, b.size-int(b.next.Swap(int64(b.size))))
}

// Each is For for jobs that cannot fail.
func Each(threads, n int, job func(worker, i int)) {
	_ = For(threads, n, func(worker, i int) error {
		job(worker, i)
		return nil
	})
}
