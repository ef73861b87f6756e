package scanner_test

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/scanner"
)

// shape is a file of any length. In row, # stands for the row's number and ~ for filler.
type shape struct{ head, row, between, tail string }

var shapes = map[scanner.Format]shape{
	scanner.ScubaGearJSON: {
		`{"MetaData":{"Tool":"ScubaGear"},"Results":{"AAD":[{"Controls":[`,
		`{"Control ID":"MS.AAD.#.1v1","Requirement":"It SHALL be <b>off</b>.","Result":"Fail","Criticality":"Shall","Details":"~"}`, ",", `]}]}}`,
	},
	scanner.ScubaGearCSV: {"Control ID,Requirement,Result,Criticality,Details\n", `MS.AAD.#.1v1,It SHALL be <b>off</b>.,Fail,Shall,"~"`, "\n", ""},
	scanner.MaesterJSON: {
		`{"TenantId":"t","Tests":[`, `{"Id":"MT.#","Title":"It is off","Result":"Failed","ResultDetail":{"TestResult":"~"}}`, ",", "]}",
	},
	scanner.ProwlerOCSF: {
		"[", `{"metadata":{"event_code":"c","product":{"name":"Prowler"}},"class_uid":2004,"status_code":"FAIL","status_detail":"~",` +
			`"time":1772461800,"resources":[{"uid":"r#"}],"cloud":{"provider":"aws","account":{"uid":"012345678901"}}}`, ",", "]",
	},
	scanner.ProwlerCSV: {prowlerHeader, "aws;;012345678901;west;c;Title;FAIL;~;r#", "\n", ""},
	scanner.SARIFLog: {
		`{"version":"2.1.0","runs":[{"results":[`,
		`{"ruleIndex":0,"message":{"text":"~"},"locations":[{"physicalLocation":{"artifactLocation":{"uri":"a.go"},"region":{"startLine":#}}}]}`,
		",", `],"tool":{"driver":{"name":"Lint","rules":[{"id":"R"}]}}}]}`,
	},
	scanner.PlainJSON: {`{"findings":[`, `{"id":"#","title":"It is off","status":"fail","details":"~"}`, ",", "]}"},
	scanner.PlainCSV:  {"id,title,status,details\n", "#,It is off,fail,~", "\n", ""},
}

// generate makes a file of about 500 bytes a result as it is read.
func generate(format scanner.Format, count int) io.Reader { return shapes[format].repeat(count) }

func (s shape) repeat(count int) io.Reader {
	before, after, _ := strings.Cut(strings.Replace(s.row, "~", strings.Repeat("word ", 80), 1), "#")
	return io.MultiReader(strings.NewReader(s.head), &rows{before: before, after: after, between: s.between, count: count}, strings.NewReader(s.tail))
}

type rows struct {
	before, after, between string
	count, done            int
	pending                bytes.Buffer
}

func (r *rows) Read(p []byte) (int, error) {
	for r.pending.Len() < len(p) && r.done < r.count {
		if r.done++; r.done > 1 {
			r.pending.WriteString(r.between)
		}
		r.pending.WriteString(r.before + strconv.Itoa(r.done) + r.after)
	}
	return r.pending.Read(p)
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}

// heldMiB parses a file, and says how much more memory was in use at its last result than before.
func heldMiB(t testing.TB, format scanner.Format, file io.Reader, count int) (held float64) {
	t.Helper()
	before, seen := liveHeap(), 0
	_, err := scanner.Parse(file, scanner.Options{Format: format}, func(scanner.Result) error {
		if seen++; seen == count {
			held = liveHeap() - before
		}
		return nil
	})
	require.NoError(t, err)
	require.Equal(t, count, seen)
	return held
}

func TestResultsAreNotHeldInMemory(t *testing.T) {
	const count = 5000
	for format := range shapes {
		if format != scanner.SARIFLog {
			assert.Less(t, heldMiB(t, format, generate(format, count), count), 1.0, format)
		}
	}
}

func TestSARIFResultsAreSpooledOutOfMemory(t *testing.T) {
	const count = 20_000 // 10 MiB
	assert.Less(t, heldMiB(t, scanner.SARIFLog, generate(scanner.SARIFLog, count), count), 6.0)
}

func TestAHugeMemberIsSkippedWithoutBeingHeld(t *testing.T) {
	file := shape{`{"Raw":{`, `"user #":["~"]`, ",", `},"Results":{"AAD":[{"Controls":[{"Control ID":"MS.AAD.1.1v1","Result":"Fail"}]}]}}`}
	const members = 25_000 // more than the limit on one value
	d, _, err := scanner.Detect(file.repeat(members), "")
	require.NoError(t, err)
	assert.Less(t, heldMiB(t, d.Format, file.repeat(members), 1), 1.0)
}

func TestTheTablesOfASARIFRunHaveALimit(t *testing.T) {
	file := shape{`{"runs":[{"tool":{"driver":{"rules":[`, `{"id":#}`, ",", "]}}}]}"}
	_, err := scanner.Parse(file.repeat(400_000), scanner.Options{Format: scanner.SARIFLog}, ignore)
	require.ErrorContains(t, err, "limit of 64 MiB")
}

func BenchmarkParse(b *testing.B) {
	for format := range shapes {
		for _, count := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", format, count), func(b *testing.B) {
				var held float64
				for b.Loop() {
					held = heldMiB(b, format, generate(format, count), count)
				}
				b.ReportMetric(held, "MiB-held")
			})
		}
	}
}
