// Package threads keeps long computations from holding up other requests.
//
// Go runs as many goroutines at once as there are cores, and while all of those compute it looks at the network only
// about every 10 ms. A few large files would so slow each round trip of every other workspace. Long work therefore
// raises GOMAXPROCS by one while it runs, and the operating system, which prefers threads that have waited, shares the cores.
package threads

import (
	"os"
	"runtime"
	"sync"
	"time"
)

const (
	// longAfter spares short work the two brief pauses of the whole process that a change of GOMAXPROCS takes.
	longAfter = 50 * time.Millisecond
	// mostAdded bounds the memory that Go keeps for each thread, however many uploads there are.
	mostAdded = 16
)

var state struct {
	sync.Mutex
	// usual is GOMAXPROCS as it was before the long work began, and long counts the pieces of that work.
	usual, long int
}

// Add is for work that may be long, which calls done at its end. An operator's own GOMAXPROCS is left as it is.
func Add() (done func()) {
	if os.Getenv("GOMAXPROCS") != "" {
		return func() {}
	}
	added := make(chan struct{})
	timer := time.AfterFunc(longAfter, func() {
		count(1)
		close(added)
	})
	return func() {
		if !timer.Stop() {
			<-added
			count(-1)
		}
	}
}

func count(more int) {
	state.Lock()
	defer state.Unlock()
	if state.long == 0 {
		state.usual = runtime.GOMAXPROCS(0)
	}
	if state.long += more; state.long == 0 {
		runtime.SetDefaultGOMAXPROCS() // which follows a container's limit again
		return
	}
	runtime.GOMAXPROCS(state.usual + min(state.long, mostAdded))
}
