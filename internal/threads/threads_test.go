package threads

import (
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachPieceOfLongWorkAddsAThreadUntilItEnds(t *testing.T) {
	t.Setenv("GOMAXPROCS", "1")
	defer Add()()
	t.Setenv("GOMAXPROCS", "")
	runtime.SetDefaultGOMAXPROCS()
	usual := runtime.GOMAXPROCS(0)

	var ends []func()
	for range mostAdded + 2 {
		ends = append(ends, Add())
	}
	require.Eventually(t, func() bool {
		state.Lock()
		defer state.Unlock()
		return state.long >= len(ends)
	}, time.Minute, time.Millisecond)
	for ended, end := range ends {
		assert.Equal(t, usual+min(len(ends)-ended, mostAdded), runtime.GOMAXPROCS(0))
		end()
	}
	assert.Equal(t, usual, runtime.GOMAXPROCS(0), "the work that began under an operator's setting added none")
}
