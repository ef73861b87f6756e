package blobs

import (
	"context"
	"errors"
	"time"
)

// patience is how long a bucket may keep one call waiting. The cloud SDKs would wait for ever.
type patience struct {
	// answer is for opening, deleting, and each read.
	answer time.Duration
	// upload is for a write, which may have to wait until whole parts are sent.
	upload time.Duration
}

var usualPatience = patience{answer: 10 * time.Second, upload: 2 * time.Minute}

var errSilent = errors.New("it did not answer in time")

// watchdog cancels a transfer in which one call to the bucket takes too long. Unlike a
// deadline it counts no time between calls, so a large file or a slow client is not cut off.
type watchdog struct {
	limit  time.Duration
	cancel context.CancelFunc
}

func watch(ctx context.Context, limit time.Duration) (context.Context, watchdog) {
	ctx, cancel := context.WithCancel(ctx)
	return ctx, watchdog{limit, cancel}
}

func (w watchdog) during(call func() error) error {
	timer := time.AfterFunc(w.limit, w.cancel)
	err := call()
	if !timer.Stop() && err != nil {
		return errSilent // and not context.Canceled, which would read as a caller who left
	}
	return err
}
