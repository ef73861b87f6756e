package privatepg

import (
	"os"
	"strings"
	"sync"
)

const (
	maxLogBytes  = 1 << 20
	maxTailBytes = 4 << 10
	maxTailLines = 12
)

// serverLog keeps PostgreSQL's output in two files of bounded size, and the end
// of it in memory for error messages.
type serverLog struct {
	dir *directory

	mu   sync.Mutex
	file *os.File // nil if it could not be reopened
	size int64
	tail []byte
}

func openLog(dir *directory) (*serverLog, error) {
	l := &serverLog{dir: dir}
	return l, l.open(os.O_APPEND)
}

func (l *serverLog) open(flag int) error {
	var err error
	if l.file, err = l.dir.create(logFile, flag); err != nil {
		return err
	}
	l.size = 0
	if info, err := l.file.Stat(); err == nil {
		l.size = info.Size()
	}
	return nil
}

// Write never fails: PostgreSQL must not lose its output pipe to a full disk.
func (l *serverLog) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()

	l.tail = append(l.tail, p...)
	l.tail = l.tail[max(0, len(l.tail)-maxTailBytes):]
	if l.size+int64(len(p)) > maxLogBytes {
		_ = l.file.Close()
		_ = l.dir.Rename(logFile, logFile+".1")
		_ = l.open(os.O_TRUNC)
	}
	n, _ := l.file.Write(p)
	l.size += int64(n)
	return len(p), nil
}

// takeTail quotes the end of what was written since the last call.
func (l *serverLog) takeTail() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	quoted := quoteTail(l.tail)
	l.tail = nil
	return quoted
}

func (l *serverLog) close() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.file == nil {
		return nil
	}
	return l.file.Close()
}

// quoteTail returns the last lines of a program's output, each on a new, indented line.
func quoteTail(printed []byte) string {
	lines := strings.FieldsFunc(string(printed), func(r rune) bool { return r == '\n' || r == '\r' })
	var quoted strings.Builder
	for _, line := range lines[max(0, len(lines)-maxTailLines):] {
		quoted.WriteString("\n    " + line)
	}
	return quoted.String()
}
