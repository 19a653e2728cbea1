package session

import (
	"fmt"
	"slices"
	"strings"
)

// A phrase names packets that are alike, in the singular and the plural.
type phrase struct {
	one, many string
	count     int
}

func (p phrase) String() string {
	if p.count == 1 {
		return p.one
	}
	return fmt.Sprintf(p.many, p.count)
}

func phraseFor(it item, about *onion, isRepeat bool) phrase {
	switch {
	case it.of == about && it.change != "":
		changed := "the onion changed by " + it.change
		return phrase{changed, strings.ReplaceAll(changed, "%", "%%") + " %d times", 1}
	case it.of == about:
		return phrase{"the onion", "the onion %d times", 1}
	case it.dropped:
		return phrase{"a spoiled copy of another onion", "%d spoiled copies of other onions", 1}
	case isRepeat:
		return phrase{"a replay of another onion", "%d replays of other onions", 1}
	}
	return phrase{"another onion", "%d other onions", 1}
}

// describe words the steps, with the onion that they are about. Steps without it are summed up.
func (s session) describe(about *onion) string {
	const mostSteps = 8
	var words []string
	var phrases []phrase
	items := s.items()
	isRepeat := repeats(items, about)
	has := func(i int) bool { return slices.ContainsFunc(s[i], func(p *packet) bool { return p.of == about }) }
	for i, it := range items {
		if it.packet == nil {
			words = append(words, "restart")
			continue
		}
		p := phraseFor(it, about, isRepeat[i])
		if at := slices.IndexFunc(phrases, func(q phrase) bool { return q.one == p.one }); at >= 0 {
			phrases[at].count++
		} else {
			phrases = append(phrases, p)
		}
		if last := i+1 == len(items); last || items[i+1].step != it.step && (has(it.step) || has(it.step+1) || len(s[it.step+1]) == 0) {
			words, phrases = append(words, receiving(phrases, len(s[it.step]) > 1 && has(it.step))), nil
		}
	}
	if len(words) > mostSteps {
		words = slices.Replace(words, mostSteps/2, len(words)-mostSteps/2, "…")
	}
	return "open; " + strings.Join(words, "; ")
}

func receiving(phrases []phrase, inOneBurst bool) string {
	const mostNamed = 5
	var words []string
	for _, p := range phrases[:min(len(phrases), mostNamed)] {
		words = append(words, p.String())
	}
	if len(phrases) > mostNamed {
		words = append(words, "…")
	}
	if inOneBurst {
		return "receive in one burst " + strings.Join(words, ", ")
	}
	return "receive " + strings.Join(words, ", ")
}
