package adversaries

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/learn"
	"example.com/sphinxgames/internal/option"
)

const (
	// A first look at few samples saves the rest when it finds a clear leak.
	clearLeak = 0.97
	// The default number of samples is samplesPerEpsilon/ε, within these limits.
	samplesPerEpsilon, fewSamples, manySamples = 10.24, 256, 1024
)

func learned() lab.Adversary {
	return lab.Adversary{
		Name:    "learned",
		Summary: "plays honestly, and searches all that corrupt parties see for anything that separates the worlds",
		Options: []option.Spec{option.Number("samples", 0, 0, 1<<16)},
		Onion: func(l *lab.Lab) lab.Strategy {
			d := train(l)
			l.Finding = d.Finding
			return func(o *challenger.Oracles) bool {
				note, output := d.Guess(learn.Digest(observe(o, l.Case)))
				if note != "" {
					o.Notef("%s", note)
				}
				return output
			}
		},
	}
}

// A trainer gathers samples as it needs them.
type trainer struct {
	*lab.Lab
	layout  []learn.Observation
	samples map[int][]learn.Sample // by world
}

// train separates the first world from the last. In a chain of hybrids whose
// ends look alike, it goes on to try each hop.
func train(l *lab.Lab) learn.Distinguisher {
	n := int(min(max(samplesPerEpsilon/l.Epsilon, fewSamples), manySamples))
	if chosen := l.Options.Number("samples"); chosen > 0 {
		n = max(chosen, learn.MinSamples)
	}
	t, end := &trainer{Lab: l, samples: map[int][]learn.Sample{}}, len(l.Worlds)-1
	ends := t.separate(0, end, learn.MinSamples)
	if ends.Advantage >= clearLeak || ends.Advantage > 0 && l.Hasty {
		return ends
	}
	ends = t.separate(0, end, n)
	l.Reach = learn.Reach(n, t.layout)
	for w := 0; ends.Advantage == 0 && end > 1 && w < end; w++ {
		if hop := t.separate(w, w+1, n); hop.Advantage > 0 {
			return hop
		}
		delete(t.samples, w)
	}
	return ends
}

func (t *trainer) separate(a, b, n int) learn.Distinguisher {
	samples := [2][]learn.Sample{t.gather(a, n), t.gather(b, n)}
	return learn.Search(t.layout, [2]string{t.Worlds[a], t.Worlds[b]}, samples, t.Each)
}

func (t *trainer) gather(world, n int) []learn.Sample {
	more := make([]learn.Sample, n-len(t.samples[world]))
	t.Practise(world, len(more), func(i int, o *challenger.Oracles, _ func() *challenger.Oracles) {
		seen := observe(o, t.Case)
		if more[i] = learn.Digest(seen); i == 0 {
			t.layout = seen
		}
	})
	t.samples[world] = append(t.samples[world], more...)
	return t.samples[world]
}
