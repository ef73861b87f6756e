package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	vegeta "github.com/tsenart/vegeta/v12/lib"
)

const connections = 32

// load is requests to send, in turn, at a fixed rate or (with rate 0) flat out.
type load struct {
	targets  []vegeta.Target
	rate     int
	duration time.Duration
	// each sees every result. It may be nil.
	each func(*vegeta.Result)
}

// outcome is what a load met with.
type outcome struct {
	vegeta.Metrics
	succeeded, failed int
}

func (o outcome) p95() string { return fmt.Sprintf("p95 %.1f ms", o.Latencies.P95.Seconds()*1000) }

func (r bench) target(method, path, body string) vegeta.Target {
	return vegeta.Target{Method: method, URL: r.URL + path, Body: []byte(body), Header: r.Header()}
}

// drive sends a load until its time is up or ctx ends.
func drive(ctx context.Context, l load) (o outcome) {
	options := []func(*vegeta.Attacker){vegeta.Proxy(nil), vegeta.Workers(connections), vegeta.MaxWorkers(2000)}
	if l.rate == 0 {
		options = append(options, vegeta.MaxWorkers(connections), vegeta.MaxBody(0))
	}
	attacker := vegeta.NewAttacker(options...)
	defer context.AfterFunc(ctx, func() { attacker.Stop() })()
	for result := range attacker.Attack(vegeta.NewStaticTargeter(l.targets...), vegeta.Rate{Freq: l.rate, Per: time.Second}, l.duration, "") {
		o.Add(result)
		if result.Code/100 != 2 {
			o.failed++
			continue
		}
		if o.succeeded++; l.each != nil {
			l.each(result)
		}
	}
	o.Close()
	return o
}

// againstFloor runs a bare handler and the product in turn, three times each, and reports the median of the ratios.
func (r bench) againstFloor(name, what string, least float64, product []vegeta.Target, statement func(*http.Request) ([]byte, error)) []row {
	floor := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		_, _ = io.Copy(io.Discard, req.Body)
		answer, err := statement(req)
		if err != nil {
			w.WriteHeader(http.StatusInternalServerError)
		}
		_, _ = w.Write(answer)
	}))
	defer floor.Close()
	bare := slices.Clone(product)
	for i := range bare {
		bare[i].URL = strings.Replace(bare[i].URL, r.URL, floor.URL, 1)
	}

	failed := 0
	perSecond := func(targets []vegeta.Target, d time.Duration) float64 {
		o := drive(r.Ctx, load{targets: targets, duration: scaled(d)})
		failed += o.failed
		return o.Throughput
	}
	perSecond(bare, 2*time.Second) // to warm up
	perSecond(product, 2*time.Second)
	var rounds [][2]float64
	for range 3 {
		rounds = append(rounds, [2]float64{perSecond(bare, 10*time.Second), perSecond(product, 10*time.Second)})
	}
	if *profile != "" {
		var busy sync.WaitGroup
		busy.Go(func() { perSecond(product, 6*time.Second) })
		r.Save(filepath.Join(*profile, name+".pprof"), r.MetricsURL+"/debug/pprof/profile?seconds=5")
		busy.Wait()
	}
	ratio := func(round [2]float64) float64 { return round[1] / round[0] }
	slices.SortFunc(rounds, func(a, b [2]float64) int { return cmp.Compare(ratio(a), ratio(b)) })
	median := rounds[1]
	return []row{{
		what, fmt.Sprintf("at least %.2f of the floor", least),
		fmt.Sprintf("%.2f (%.0f/s against %.0f/s; the rounds gave %.2f to %.2f), %d errors", ratio(median), median[1], median[0], ratio(rounds[0]), ratio(rounds[2]), failed),
		ratio(median) >= least && failed == 0,
	}}
}

// timed returns how long fn takes.
func timed(fn func()) time.Duration {
	start := time.Now()
	fn()
	return time.Since(start)
}
