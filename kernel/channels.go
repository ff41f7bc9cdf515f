package kernel

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/medium"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// tuner takes a round's channels from stations to slots.
type tuner struct {
	narrow     []int8 // by station; reading them at random mostly hits the cache
	bySlot     []int32
	switchedOn kd.Set
}

// tune gives a round its channels, unless all are 0, and takes out the stations that are off.
func (t *tuner) tune(asked *medium.Round, channels []int32, core *dispatch.Resolver) {
	if t.narrow == nil {
		t.narrow, t.bySlot = make([]int8, len(channels)), huge.Make[int32](len(core.StationAt))
	}
	var used, all int32 // the bits of the channels, without and with NoChannel
	for station, narrow := 0, t.narrow[:len(channels)]; station < len(channels); station++ {
		channel := channels[station]
		narrow[station], used, all = int8(channel), used|max(channel, 0), all|channel
	}
	if used == 0 && all == 0 {
		return
	}
	core.Pool.Spans(len(t.bySlot), 1<<14, func(_, from, to int) {
		if used <= math.MaxInt8 {
			gather(t.bySlot[from:to], t.narrow, core.StationAt[from:to])
		} else {
			gather(t.bySlot[from:to], channels, core.StationAt[from:to])
		}
	})
	if used != 0 {
		asked.Channels = t.bySlot
	}
	if all >= 0 {
		return
	}
	t.switchedOn.Reset(core.Tree)
	for tile, lanes := range core.Occupied {
		for lane, channel := range t.bySlot[tile*kd.Lanes:][:kd.Lanes] {
			lanes &^= uint64(uint32(channel)>>31) << lane
		}
		t.switchedOn.SetTile(int32(tile), lanes)
	}
	asked.Listeners = &t.switchedOn
	asked.Senders = slices.DeleteFunc(asked.Senders, func(slot int32) bool { return !t.switchedOn.Has(slot) })
}

func gather[T int8 | int32](into []int32, values []T, at []int32) {
	into = into[:len(at)]
	for i, place := range at {
		into[i] = int32(values[place])
	}
}
