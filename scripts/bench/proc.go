package main

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/holdfast-api/holdfast/scripts/internal/rig"
)

// peakMiB is the most memory that the server process has had resident.
func (r bench) peakMiB() int {
	status := string(rig.Must(os.ReadFile(fmt.Sprintf("/proc/%d/status", r.Server.Process.Pid))))
	_, rest, _ := strings.Cut(status, "VmHWM:")
	return rig.Must(strconv.Atoi(strings.Fields(rest)[0])) / 1024
}

// databaseCPU is the processor time that this rig's PostgreSQL has used, its ended processes included.
func (r bench) databaseCPU() time.Duration {
	var ticks int
	for _, pid := range r.PostgresPIDs() {
		stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		if err != nil {
			continue // it has just ended, and counts towards the postmaster
		}
		fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
		for _, field := range fields[11:15] { // utime, stime, cutime, cstime
			ticks += rig.Must(strconv.Atoi(field))
		}
	}
	return time.Duration(ticks) * 10 * time.Millisecond
}
