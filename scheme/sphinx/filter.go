package sphinx

import (
	"cmp"
	"fmt"
	"maps"

	"example.com/sphinxgames/internal/sphinx/filter"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/scheme"
)

func (s forwardOnly) OpenFilter(relay scheme.Relay, pending [][]byte) (scheme.Filter, error) {
	return s.Filter.Open(func(packet []byte) (scheme.Outcome, error) { return s.Process(relay, packet, pending) }), nil
}

func (forwardOnly) RestartFilter(f scheme.Filter) error {
	relay, ok := f.(*filter.Relay)
	if !ok {
		return fmt.Errorf("%w: the filter is not one that this scheme opened", scheme.ErrAdapter)
	}
	relay.Restart()
	return nil
}

var flawedFilters = []change{
	{"bytes", func(f *format.Format) { f.Filter.Key = func(packet []byte, _ scheme.Outcome) []byte { return packet } }},
	{"batched", func(f *format.Format) { f.Filter.Snapshot = maps.Clone[filter.Tags] }},
	{"early", func(f *format.Format) {
		f.Filter.Stores = func(out scheme.Outcome) bool { return len(out.ReplayTag) > 0 }
	}},
	{"volatile", func(f *format.Format) { f.Filter.Saved = func(filter.Tags) filter.Tags { return filter.Tags{} } }},
	{"small", func(f *format.Format) { f.Filter.Evict = keepHalf }},
	{"short-tags", func(f *format.Format) { f.Filter.Key = twoBytesOfTag }},
}

func keepHalf(keys []string, capacity int) []string {
	return keys[:max(0, len(keys)-cmp.Or(capacity, filter.Sound().Capacity)/2)]
}

func twoBytesOfTag(_ []byte, out scheme.Outcome) []byte {
	return out.ReplayTag[:min(2, len(out.ReplayTag))]
}
