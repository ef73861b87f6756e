package privatepg

import (
	"strconv"
	"strings"
)

// pidRecord is what postmaster.pid claims. The file outlives a crash, so on its
// own it proves nothing about the process that now has that pid.
type pidRecord struct {
	pid   int // negative in single-user mode
	port  int
	ready bool
}

// readPIDFile leaves zero the fields that are missing or garbled.
func readPIDFile(dir *directory) (pidRecord, error) {
	text, err := dir.ReadFile(pidFile)
	if err != nil {
		return pidRecord{}, err
	}
	var lines [8]string
	copy(lines[:], strings.Split(string(text), "\n"))
	record := pidRecord{ready: strings.TrimSpace(lines[7]) == "ready"}
	record.pid, _ = strconv.Atoi(strings.TrimSpace(lines[0]))
	record.port, _ = strconv.Atoi(strings.TrimSpace(lines[3]))
	return record, nil
}
