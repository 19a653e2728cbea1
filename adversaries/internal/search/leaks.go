package search

import (
	"bytes"
	"math"
	"slices"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// This file names each leak by where it is, masks it, and searches again.

// A leak is one that has been named, with the masks that hide it.
type leak struct {
	reports.Finding
	sort  learn.Sort
	masks []learn.Mask
}

// further goes over the shapes again, from the set that showed the first leak. The
// shape whose worlds differ most comes early, since it shows a leak at its widest.
func (s *Statistics[G]) further(list shape.List, first, deep *set, samples int) {
	s.masking, s.searches = true, 0
	defer func() { // also if the run ends first
		for i, l := range s.leaks {
			if s.Record(lab.Won, l.Finding); i == 0 {
				s.Claim = l.Finding
			}
		}
	}()
	if s.unveil(first, len(first.samples[0])); len(s.leaks) == 0 {
		// It shows only in what repeats other observations, so no mask can be made for it.
		s.leaveOut(moreLeaks)
		return
	}
	if first != deep && s.Effort.Samples >= learn.MinSamples {
		s.unveil(deep, learn.MinSamples)
	}
	s.find(list, deep, samples)
	if s.searches >= mostMaskedSearches {
		s.leaveOut(moreLeaks)
	}
}

const mostMaskedSearches = 12

var (
	moreLeaks = reports.Untried{Kind: "more leaks than a row lists", Needs: "the listed ones to be mended"}
	faintLeak = reports.Untried{
		Kind: "a further leak that a search suggested, and fresh trials did not confirm", Needs: "the listed ones to be mended",
	}
)

func (s *Statistics[G]) leaveOut(u reports.Untried) {
	if !slices.Contains(s.Untried, u) {
		s.Untried = append(s.Untried, u)
	}
}

func (s *Statistics[G]) masks() (all []learn.Mask) {
	for _, l := range s.leaks {
		all = append(all, l.masks...)
	}
	return all
}

// veiled returns a set's samples as the masks leave them.
func (s *Statistics[G]) veiled(set *set, samples [2][]learn.Sample) (veiled [2][]learn.Sample) {
	if !s.masking {
		return samples
	}
	veils, masks := make([]learn.Veil, 1), s.masks()
	if set.mixed {
		veils = make([]learn.Veil, shape.Kinds)
	}
	for i := range veils {
		veils[i] = learn.NewVeil(set.layout, [2]learn.Sample{samples[0][i], samples[1][i]}, masks)
	}
	for w := range samples {
		for i, sample := range samples[w] {
			veiled[w] = append(veiled[w], veils[i%len(veils)].Over(sample, i))
		}
	}
	return veiled
}

// unveil finds and masks the leaks of one set, until none is left.
func (s *Statistics[G]) unveil(from *set, n int) {
	const mostRounds = 8
	s.gather(n, from)
	for range mostRounds {
		d := learn.Search(from.layout, [2]string(s.Worlds), s.veiled(from, from.samples), s.Each)
		if d.Advantage == 0 && n >= s.Effort.Samples {
			d = learn.Elements(from.layout, [2]string(s.Worlds), s.veiled(from, from.samples), s.Each)
		}
		if d.Advantage == 0 {
			return
		}
		found := leak{s.name(from, d), d.Leak.Sort, []learn.Mask{d.Leak.Mask(from.layout)}}
		// What is left of a leak at the edge of its mask is no second one.
		i := slices.IndexFunc(s.leaks, func(old leak) bool {
			return old.Same(found.Finding) ||
				(old.sort == found.sort || found.sort == learn.Biased) && slices.ContainsFunc(old.masks, found.masks[0].Touches)
		})
		switch {
		case i >= 0:
			old := &s.leaks[i]
			if old.masks = append(old.masks, found.masks...); old.Code == found.Code {
				lab.Widen(&old.Finding, found.Finding)
			}
		case len(s.leaks) == 0 || d.Leak.Rare || s.confirms(from, d):
			s.leaks = append(s.leaks, found)
		default:
			s.leaveOut(faintLeak)
			return
		}
	}
	s.leaveOut(moreLeaks)
}

// confirms tries a distinguisher on fresh trials, since the row's measurement is of the first leak only.
func (s *Statistics[G]) confirms(like *set, d learn.Distinguisher) bool {
	const sigmas = 4.5
	fresh, n := &set{shape: like.shape, twin: like.twin}, len(like.samples[0])
	s.gather(2*n, fresh)
	var ones [2]float64
	for w, samples := range s.veiled(fresh, fresh.samples) {
		for _, sample := range samples {
			if d.Guess(sample) {
				ones[w]++
			}
		}
	}
	all := ones[0] + ones[1]
	return math.Abs(ones[0]-ones[1]) > sigmas*math.Sqrt(all*(1-all/float64(4*n)))
}

// siteOf returns the relay that sees a leak or, if none is known, the exit.
func (s *set) siteOf(found learn.Leak) shape.Site {
	if found.Part >= 0 && s.layout[found.Part].Hop > 0 {
		return shape.Site{Shape: s.shape, Hop: s.layout[found.Part].Hop - 1}
	}
	return shape.Site{Shape: s.shape, Hop: s.shape.N - 1}
}

// name gives a leak its code by where it is.
func (s *Statistics[G]) name(from *set, d learn.Distinguisher) reports.Finding {
	found, site := d.Leak, from.siteOf(d.Leak)
	var f reports.Finding
	switch mask := found.Mask(from.layout); {
	case s.Code != "":
		f = s.Code.Finding("")
	case found.Sort == learn.Length:
		f = reports.CodeLeakByLength.Finding("")
	case len(found.Spots) == 0 && found.Sort != learn.Biased:
		f = reports.CodeLeak.Finding("")
	case mask.InView && len(found.Spots) > 0:
		f = InView(s.Lab, site, found.Spots[0], found.Sort)
	case found.Sort == learn.Biased:
		f = reports.CodeBias.Finding("")
	default:
		f = InPacket(s.Lab, found.Spots[0])
	}
	f.Text, f.Spots, f.Bias, f.Rare = found.Text, found.Spots, found.Sort == learn.Biased, found.Rare
	if found.Part >= 0 && from.layout[found.Part].Role != "" {
		f.Roles = []string{from.layout[found.Part].Role}
	}
	if site.N > 0 {
		f.Example = site.Example(s.Lab)
	}
	f.Stored = s.freeze(from, d)
	return f
}

// InPacket returns the finding for a leak in some bytes of a packet.
func InPacket(l *lab.Lab, spot reports.Spot) (f reports.Finding) {
	alpha, _ := l.Field("alpha")
	switch {
	case spot.Offset >= l.Traits.HeaderSize:
		f = reports.CodeLeakInPayload.Finding("")
		f.Part = fault.InPayload
	case alpha.Offset <= spot.Offset && spot.Offset+spot.Size <= alpha.Offset+alpha.Size:
		f = reports.CodeLeakInKey.Finding("")
	default:
		f = reports.CodeLeakInHeader.Finding("")
		f.Part = fault.InHeader
	}
	return f
}

// InView returns the finding for a leak in some bytes of the view at a site. They are
// padding if they are too many for a number, and the relay does not use them.
func InView(l *lab.Lab, site shape.Site, spot reports.Spot, sort learn.Sort) (f reports.Finding) {
	const narrowest = 8
	// A view has the routing block first, so what lies past the header's size is the payload's.
	part, padding := fault.InHeader, reports.CodeLeakInPadding
	if spot.Offset >= max(spot.ViewSize-(l.Traits.PacketSize-l.Traits.HeaderSize), l.Traits.HeaderSize) {
		part, padding = fault.InPayload, reports.CodeLeakInBlock
	}
	switch wide := spot.Size >= narrowest; {
	case sort == learn.Biased && (wide || !isUsed(l, site, spot)):
		f = reports.CodeBiasInPadding.Finding("")
		f.Part = part
	case sort == learn.Biased:
		f = reports.CodeBias.Finding("")
	case wide && sort != learn.Repeated && !isUsed(l, site, spot):
		f = padding.Finding("")
		f.Signature, f.Part = string(sort), part
	default:
		f = reports.CodeLeakInView.Finding("")
		f.Part = fault.InView
	}
	return f
}

// isUsed reports whether some bytes of a view go into what the relay does: it gives them
// out or, where a sender can change them, it then acts otherwise.
func isUsed(l *lab.Lab, site shape.Site, spot reports.Spot) (used bool) {
	if site.N == 0 {
		return false
	}
	l.Own(1, func(_ int, k *lab.Kit) {
		at := site.Reach(k)
		out, middle := at.Out, spot.Offset+spot.Size/2
		if spot.Offset+spot.Size > len(out.View) {
			return
		} else if !k.CanSeal() {
			own := out.View[spot.Offset:][:spot.Size]
			used = len(own) >= 4 && bytes.Count(own, own[:1]) < len(own) && bytes.Contains(slices.Concat(out.Next, out.Data), own)
			return
		}
		_ = k.Attempt(func() { // the guard keeps a crash
			then := at.Process(k, k.Seal(at.Relay, at.Packet, Flip(middle, 0).Apply(out.View), at.Pending()...))
			used = then.Kind == out.Kind && !bytes.Equal(slices.Concat(then.Next, then.Data, then.Receiver),
				slices.Concat(out.Next, out.Data, out.Receiver))
		})
	})
	return used
}
