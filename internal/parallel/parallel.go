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

// For runs job for each i in [0, n), and returns the error of the lowest i that failed.
// After a failure no new job starts.
//
// worker is below Threads(threads), and no two jobs run with the same one at once, so it can choose scratch
// memory. Which worker gets which job is a matter of chance, so it must not affect results.
func For(threads, n int, job func(worker, i int) error) error {
	b := &batch{size: n, job: job, failedJob: n, finished: make(chan struct{})}

	// The caller is worker 0, and helpers are the rest.
	for worker := 1; worker < min(Threads(threads), n); worker++ {
		start(func() { b.work(worker) })
	}
	b.work(0)

	// This waits for the jobs and not for the helpers, since a helper may not even wake until every job is done.
	allDone := func() bool { return int(b.done.Load()) >= n }
	if !awaitBriefly(allDone) {
		<-b.finished
	}
	return b.failure
}

// batch is one call of For.
type batch struct {
	size     int // the number of jobs
	job      func(worker, i int) error
	next     atomic.Int64  // the first job that no worker has taken
	done     atomic.Int64  // jobs that have ended, or that will never start because one failed
	finished chan struct{} // closed when done reaches size

	mutex     sync.Mutex // guards the fields below
	failure   error      // of the lowest job that has failed
	failedJob int        // that job, or size if there is none
}

// work takes jobs, one at a time, until none is left.
func (b *batch) work(worker int) {
	for {
		i := int(b.next.Add(1)) - 1
		if i >= b.size {
			return
		}

		settled := 1
		if err := b.job(worker, i); err != nil {
			settled += b.fail(i, err)
		}
		done := int(b.done.Add(int64(settled)))
		if done == b.size {
			close(b.finished)
		}
	}
}

// fail keeps the lowest job's error, and cancels the jobs that have not started. It returns how many those are.
func (b *batch) fail(i int, err error) (skipped int) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if i < b.failedJob {
		b.failedJob = i
		b.failure = err
	}
	next := int(b.next.Swap(int64(b.size))) // past size, if a worker has already found no job
	return max(0, b.size-next)
}

// Each is For for jobs that cannot fail.
func Each(threads, n int, job func(worker, i int)) {
	_ = For(threads, n, func(worker, i int) error {
		job(worker, i)
		return nil
	})
}
