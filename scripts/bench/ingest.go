package main

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/holdfast-api/holdfast/pkg/client"
	"github.com/holdfast-api/holdfast/scripts/internal/rig"
)

// prowlerScan streams a Prowler OCSF file of failures.
func prowlerScan(findings int) io.Reader {
	pr, pw := io.Pipe()
	go func() {
		w, separator := bufio.NewWriter(pw), "["
		for i := range findings {
			_, _ = fmt.Fprintf(w, `%s{"class_uid":2004,"status_code":"FAIL","severity":"High","status_detail":"Bucket %[2]d can be read by anyone.",
"metadata":{"event_code":"check_%[3]d","product":{"name":"Prowler"}},"finding_info":{"title":"Buckets are not public","uid":"%[2]d"},
"cloud":{"provider":"aws","region":"eu-west-1","account":{"uid":"123456789012"}},"resources":[{"uid":"arn:aws:s3:::bucket-%[2]d","region":"eu-west-1"}]}`,
				separator, i, i%200)
			separator = ","
		}
		_, _ = w.WriteString("]")
		pw.CloseWithError(w.Flush()) // it has the first error of any write
	}()
	return pr
}

func importFindings(r bench) []row {
	measure := func(n, findings int) (took time.Duration, peak int, env client.Environment) {
		env = r.Workspace(n)
		r.Restart()
		var report client.StoredReport
		took = timed(func() {
			report = rig.Call[client.StoredReport](r.Rig, http.MethodPost, env.Links["stored_reports"]+"?wait=300", prowlerScan(findings))
		})
		if report.Import.New != int64(findings) {
			rig.Check(fmt.Errorf("the import gave %+v", report.Import))
		}
		return took, r.peakMiB(), env
	}
	small, smallPeak, env := measure(1, scaled(100_000))
	packed := timed(func() { r.publishedPack(env) })
	packedPeak := r.peakMiB()
	large, largePeak, _ := measure(2, scaled(1_000_000))
	factor := large.Seconds() / small.Seconds()
	return []row{
		{
			"Upload and import of 100,000 Prowler findings", "under 20 s and 200 MiB",
			fmt.Sprintf("%.1f s, %d MiB (their snapshot and pack: %.1f s, %d MiB)", small.Seconds(), smallPeak, packed.Seconds(), packedPeak),
			small < 20*time.Second && smallPeak < 200,
		},
		{
			"The same of 1 million", "about ten times as long (at most 13), in the same memory",
			fmt.Sprintf("%.0f s (%.1f times), %d MiB", large.Seconds(), factor, largePeak), factor <= 13 && largePeak < smallPeak*3/2,
		},
	}
}

func syncInventory(r bench) (rows []row) {
	env, items := r.Workspace(1), scaled(10_000)
	for _, register := range []string{"inventory-items/sync?kind=device", "policies/sync?policy_type=access"} {
		var took [2]time.Duration
		for round := range took { // the first adds them all, and the second changes them all
			entries := make([]string, items)
			for i := range entries {
				entries[i] = fmt.Sprintf(`{"id":"%08d-aaaa-bbbb","displayName":"Item %[1]d","state":"enabled","round":%d,"conditions":{"users":["a","b"],"risk":3}}`, i, round)
			}
			body := `{"value":[` + strings.Join(entries, ",") + `]}`
			took[round] = timed(func() {
				if done := rig.Post[client.SyncResult](r.Rig, env.Links["self"]+"/"+register+"&complete=true", body); done.Added+done.Changed != int64(items) {
					rig.Check(fmt.Errorf("the sync gave %+v", done))
				}
			})
		}
		name, _, _ := strings.Cut(strings.ReplaceAll(register, "-", " "), "/")
		rows = append(rows, row{
			"Sync of 10,000 " + name, "under 5 s",
			fmt.Sprintf("%.1f s to add, %.1f s to change", took[0].Seconds(), took[1].Seconds()), max(took[0], took[1]) < 5*time.Second,
		})
	}
	return rows
}
