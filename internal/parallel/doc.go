// Package parallel spreads independent jobs over cores. [For] and [Each] run a numbered set of jobs, and return
// when all have ended. The caller works on them too, beside goroutines that are called helpers here.
//
// A core that has gone to sleep can take milliseconds to wake, above all in a virtual machine, and a step of
// training or a forecast takes only a few. So a caller that waits for its last jobs polls for a moment before
// it sleeps, and a helper that runs out of work polls for more before it ends. With one thread there is no
// helper, and no polling.
//
// Read parallel.go first, for how the jobs are shared out, and then helpers.go, for how helpers are kept awake.
package parallel
