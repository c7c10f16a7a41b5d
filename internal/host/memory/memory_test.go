package memory

import (
	"context"
	"errors"
	"runtime"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
)

func TestHeapStaysUnderAGigabyte(t *testing.T) {
	for live := int64(smallestHeap); live <= 700<<20; live += 1 << 20 {
		garbage := live * int64(growth(live)) / 100
		if live+garbage > 900<<20 || garbage < slack*9/10 {
			t.Fatalf("%d MB may grow by %d MB", live>>20, garbage>>20)
		}
	}
}

func TestOnlyTheOldestJobIsStopped(t *testing.T) {
	g := Govern(t.Context(), 40)
	old, releaseOld := g.Guard(t.Context())
	young, releaseYoung := g.Guard(t.Context())
	defer releaseOld()
	defer releaseYoung()
	hog := make([]byte, 50<<20)
	runtime.GC()
	<-old.Done()
	runtime.KeepAlive(hog)
	if limit, ok := errors.AsType[*work.Exceeded](context.Cause(old)); !ok || limit.Limit != 40 || young.Err() != nil {
		t.Errorf("the old job ends with %v, and the young one with %v", context.Cause(old), young.Err())
	}
}

func TestGrowthThatOutrunsTheCollectorIsStopped(t *testing.T) {
	const limit = 1000
	if !short(limit, 100, 900) || !short(limit, 750, 760) || short(limit, 650, 800) {
		t.Error("work must stop at 70% live or 85% in all, and not at the collector's own target of 80%")
	}
}

func TestAJobWithoutRoomIsStopped(t *testing.T) {
	ctx, release := Govern(t.Context(), 1000).Guard(t.Context())
	defer release()
	meter := work.NewMeter(ctx)
	if err := meter.Room(100 << 20); err != nil {
		t.Fatal(err)
	}
	err := meter.Room(900 << 20)
	if _, ok := errors.AsType[*work.Exceeded](context.Cause(ctx)); !ok || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, and the job ends with %v", err, context.Cause(ctx))
	}
}

func TestRoomForABlock(t *testing.T) {
	const mb = 1 << 20
	capped, soft := limit{bytes: 850 * mb, mapped: 850 * mb}, limit{bytes: 850 * mb, mapped: unlimited}
	for _, c := range []struct {
		limit               limit
		block, heap, mapped int64
		lacks               bool
	}{
		{limit{bytes: unlimited, mapped: unlimited}, 9000, 9000, 9000, false},
		{capped, 200, 300, 400, false},
		{capped, 200, 300, 700, true}, // what is free may lie in pieces
		{soft, 200, 300, 700, false},
		{soft, 450, 300, 400, true},
		{capped, 20, 100, 800, false}, // an earlier job has left the heap nearly empty
	} {
		if c.limit.lacks(c.block*mb, c.heap*mb, c.mapped*mb) != c.lacks {
			t.Errorf("wrong for %+v", c)
		}
	}
}
