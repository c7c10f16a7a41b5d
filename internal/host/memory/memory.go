// Package memory tunes the garbage collector for the command, and stops work
// before the process runs out of memory, which Go cannot recover from.
package memory

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
	"time"

	"github.com/zpump/zpump/internal/base/work"
)

const (
	// slack is the garbage that any run may pile up. Most runs end before they have made so much.
	slack = 64 << 20
	// comfortable is the heap that a run stays under for as long as its live data allow.
	comfortable = 750 << 20
	// smallestHeap is the live heap that the runtime assumes before its first collection.
	smallestHeap = 4 << 20
	// unlimited is more bytes than any machine has.
	unlimited = 1 << 50
	// arena is the step in which the runtime reserves addresses.
	arena    = 64 << 20
	interval = 20 * time.Millisecond
)

// Governor watches the heap of the whole process.
type Governor struct {
	mu     sync.Mutex
	guards []*context.CancelCauseFunc // oldest first
	// settled is the number of collections after which none counts the data of a job that has ended.
	settled int64
	pages   sync.Once
	limit   func() limit // reading the control groups takes as long as a short run, so it is put off
}

// limit is how much memory the process may take. Each figure may be unlimited.
type limit struct {
	bytes    int64
	mapped   int64 // what the runtime may map, free or not, before it ends the process
	exceeded *work.Exceeded
}

func limitOf(megabytes, mapped int64) limit {
	exceeded := &work.Exceeded{What: "MB of memory", Flag: "max-memory"}
	if system := min(mapped, groupLimit()) >> 20; megabytes <= 0 || system < megabytes {
		megabytes, exceeded = system, &work.Exceeded{What: "MB of memory, which is all that the system allows"}
	}
	exceeded.Limit = int(megabytes)
	return limit{megabytes << 20, mapped, exceeded}
}

// Govern watches the heap until ctx ends. It keeps the process under the given
// number of megabytes, if that is positive, and under what the system allows.
// GOGC and GOMEMLIMIT, where set, are left in force.
func Govern(ctx context.Context, megabytes int) *Governor {
	mapped := mapLimit()
	g := &Governor{limit: sync.OnceValue(func() limit { return limitOf(int64(megabytes), mapped) })}
	tune := os.Getenv("GOGC") == ""
	if tune {
		debug.SetGCPercent(growth(0))
	}
	time.AfterFunc(interval, func() { g.watch(ctx, tune) })
	return g
}

// Expect says that a job is about to work on a file of so many bytes.
func (g *Governor) Expect(bytes int) {
	const worthHugePages = 40 << 10 // asking for them takes as long as a whole run on a smaller file
	if bytes >= worthHugePages && g.limit().bytes == unlimited {
		g.pages.Do(useHugePages)
	}
}

// growth returns by how many percent a heap with so many live bytes may grow before it is collected.
func growth(live int64) int {
	live = max(live, smallestHeap)
	garbage := max(slack, min(live, comfortable-live), live/4)
	return int(100 * garbage / live)
}

func (g *Governor) watch(ctx context.Context, tune bool) {
	limit := g.limit().bytes
	if limit < unlimited && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit / 5 * 4)
	}
	tooMuch := func() bool { return short(limit, read(liveBytes), read(heapBytes)) }
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for percent := growth(0); ctx.Err() == nil; <-ticker.C {
		if wanted := growth(read(liveBytes)); tune && wanted != percent {
			percent = wanted
			debug.SetGCPercent(percent)
		}
		if !tooMuch() {
			continue
		}
		// Waiting for a collection can take a second, in which the jobs grow on.
		if g.stale() {
			runtime.GC()
		}
		if tooMuch() {
			g.stopOldest(g.limit().exceeded)
		}
	}
}

// short reports whether work must stop. The rest of the limit is for the collector, for free fragments, and for
// the large slice that grows next. Live data are known only after a collection, which fast growth can outrun.
func short(limit, live, heap int64) bool {
	return live > limit/10*7 || heap > limit/100*85
}

// share is the memory as one job sees it.
type share struct {
	limit func() limit
	job   context.Context
	stop  context.CancelCauseFunc
}

// Room stops the job unless one block of so many bytes can still be had. An error alone would
// let a search go on by another way, and what it finds would depend on the heap.
func (s share) Room(bytes int) error {
	l := s.limit()
	l.mapped = mapLimit() // as it is now, since a large block takes new addresses
	lacks := func() bool { return l.lacks(int64(bytes), read(heapBytes), read(mappedBytes)) }
	if !lacks() {
		return nil
	}
	if runtime.GC(); !lacks() {
		return nil
	}
	s.stop(l.exceeded)
	return s.job.Err()
}

// Taken returns the bytes that all jobs have allocated so far.
func (share) Taken() int { return int(read(allocatedBytes)) }

// lacks reports whether a heap has no room for a block. The runtime never unmaps, and what a growing
// list leaves behind is too short for it. So free space counts only where there is several times enough.
func (l limit) lacks(block, heap, mapped int64) bool {
	addresses := (block/arena + 1) * arena
	if block >= 2*arena { // shorter lists grow along with one this long
		addresses += arena / 2
	}
	return short(l.bytes, 0, heap+block) || mapped+addresses > l.mapped && mapped-heap < 3*block
}

// stale reports whether the heap's figures may include a job that has ended.
func (g *Governor) stale() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return read(collections) < g.settled
}

// The runtime's metrics that are read.
const (
	liveBytes      = "/gc/heap/live:bytes"
	heapBytes      = "/memory/classes/heap/objects:bytes" // garbage included
	mappedBytes    = "/memory/classes/total:bytes"
	allocatedBytes = "/gc/heap/allocs:bytes"
	collections    = "/gc/cycles/total:gc-cycles"
)

func read(metric string) int64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// stopOldest picks the job that has had the most time to grow, since the heap does not say who owns what.
// That job stays the oldest until it is released, so the others go on.
func (g *Governor) stopOldest(cause error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(g.guards) > 0 {
		(*g.guards[0])(cause)
	}
}

// Guard returns a context for one job, which is cancelled with a *work.Exceeded
// as its cause if memory runs short. Call release when the job has ended.
func (g *Governor) Guard(ctx context.Context) (_ context.Context, release func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	g.mu.Lock()
	defer g.mu.Unlock()
	g.guards = append(g.guards, &cancel)
	return work.WithMemory(ctx, share{g.limit, ctx, cancel}), func() {
		cancel(nil)
		g.mu.Lock()
		defer g.mu.Unlock()
		g.settled = read(collections) + 2 // one may be under way
		g.guards = slices.DeleteFunc(g.guards, func(c *context.CancelCauseFunc) bool { return c == &cancel })
	}
}
