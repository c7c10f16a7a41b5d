package progress

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

// Recorder is a work.Observer that keeps one job's stage, times and figures.
type Recorder struct {
	dump func(stage string) io.Writer

	mu           sync.Mutex
	began, since time.Time // of the job and of its current stage
	current      int       // index into stages
	stages       []StageTime
	figures      map[string]int
}

// StageTime is the time spent in a stage, over all its visits.
type StageTime struct {
	Stage   string  `json:"stage"`
	Seconds float64 `json:"seconds"`
}

// Stats is what a Recorder has seen.
type Stats struct {
	Stages  []StageTime    `json:"stages"` // in the order of their first visits
	Figures map[string]int `json:"figures"`
}

// NewRecorder starts the clock in the named stage. It passes calls of Dump on to dump.
func NewRecorder(stage string, dump func(stage string) io.Writer) *Recorder {
	now := time.Now()
	return &Recorder{dump: dump, began: now, since: now, stages: []StageTime{{Stage: stage}}, figures: map[string]int{}}
}

// Stage ends the current stage and starts the named one.
func (r *Recorder) Stage(name string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.lap()
	if r.current = slices.IndexFunc(r.stages, func(s StageTime) bool { return s.Stage == name }); r.current < 0 {
		r.current, r.stages = len(r.stages), append(r.stages, StageTime{Stage: name})
	}
}

func (r *Recorder) lap() {
	now := time.Now()
	r.stages[r.current].Seconds += now.Sub(r.since).Seconds()
	r.since = now
}

// Count adds n to a figure.
func (r *Recorder) Count(name string, n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.figures[name] += n
}

// Peak raises a figure to n.
func (r *Recorder) Peak(name string, n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.figures[name] = max(r.figures[name], n)
}

// Dump returns where to print a stage's output, or nil.
func (r *Recorder) Dump(stage string) io.Writer { return r.dump(stage) }

// Elapsed returns the time since the job began.
func (r *Recorder) Elapsed() time.Duration { return time.Since(r.began) }

// Status says in one line what the job is doing.
func (r *Recorder) Status() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	line := fmt.Sprintf("%.1fs  %s", r.Elapsed().Seconds(), r.stages[r.current].Stage)
	for _, name := range slices.Sorted(maps.Keys(r.figures)) {
		line += fmt.Sprintf(", %s %d", name, r.figures[name])
	}
	return line
}

// Stats returns the times and figures so far.
func (r *Recorder) Stats() *Stats {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.lap()
	return &Stats{slices.Clone(r.stages), maps.Clone(r.figures)}
}

// String lists the times, then the figures, one a line.
func (s *Stats) String() string {
	var b strings.Builder
	total := 0.0
	for _, stage := range s.Stages {
		fmt.Fprintf(&b, "%-32s %10.3f ms\n", stage.Stage, 1000*stage.Seconds)
		total += stage.Seconds
	}
	fmt.Fprintf(&b, "%-32s %10.3f ms\n", "total", 1000*total)
	for _, name := range slices.Sorted(maps.Keys(s.Figures)) {
		fmt.Fprintf(&b, "%-32s %10d\n", name, s.Figures[name])
	}
	return b.String()
}
