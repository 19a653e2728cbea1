// Package probe changes the packets of the adversary's own onions, at every hop
// of every shape, and gathers what goes wrong into faults.
package probe

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A Journey is one honest onion and its reply, layer by layer, over relays whose
// keys the adversary has.
type Journey struct {
	challenger.Challenge
	Shape  shape.Shape
	Relays []scheme.Relay // of both paths
	Layers [][]byte
	Outs   []scheme.Outcome
	State  []byte
	Reply  []byte

	sizes *trial.Sizes
}

// Travel sends an onion of a shape, and its reply.
func Travel(b *lab.Bench, s shape.Shape) *Journey {
	s.J, s.JBack = 0, 0
	return travel(b, s, s.Own(b.Kit))
}

// Again sends another onion with the same relays and contents.
func (j *Journey) Again(b *lab.Bench) *Journey { return travel(b, j.Shape, j.Challenge) }

func travel(b *lab.Bench, s shape.Shape, c challenger.Challenge) *Journey {
	j := &Journey{Challenge: c, Shape: s, Relays: slices.Concat(c.Path, c.Back), Reply: s.Contents.Reply(b.Kit), sizes: b.Sizes}
	var packet []byte
	packet, j.State = b.Form(c)
	for hop := range j.Relays {
		out := shape.Must(b.Kit, j.Process(b, hop, packet), j.Expected(hop))
		j.Layers, j.Outs = append(j.Layers, packet), append(j.Outs, out)
		if j.Answers(hop) {
			out = shape.Must(b.Kit, b.FormReply(j.Relays[hop], packet, j.Reply), scheme.Forward)
		}
		packet = out.Packet
	}
	return j
}

// Role says what the relay at a hop is. Hops count from 0, over both paths.
func (j *Journey) Role(hop int) string { return Site{j.Shape, hop}.Role() }

// Expected is what the relay at a hop does with its honest layer.
func (j *Journey) Expected(hop int) scheme.Kind {
	switch j.Role(hop) {
	case fault.Exit:
		return scheme.Exit
	case fault.Sender:
		return scheme.Reply
	}
	return scheme.Forward
}

// Answers reports whether the relay at a hop is an exit that can reply.
func (j *Journey) Answers(hop int) bool { return hop == len(j.Path)-1 && len(j.Back) > 0 }

// Pending returns the states that the relay at a hop holds. Only the sender has one.
func (j *Journey) Pending(hop int) [][]byte {
	if j.Role(hop) == fault.Sender {
		return [][]byte{j.State}
	}
	return nil
}

// Process hands a packet to the relay at a hop.
func (j *Journey) Process(b *lab.Bench, hop int, packet []byte) scheme.Outcome {
	return b.Process(j.Relays[hop], packet, j.Pending(hop)...)
}

// Finish takes what the relay at a hop put out to the end of its path.
func (j *Journey) Finish(b *lab.Bench, hop int, out scheme.Outcome) scheme.Outcome {
	for ; out.Kind == scheme.Forward && j.Expected(hop) == scheme.Forward; hop++ {
		out = j.Process(b, hop+1, out.Packet)
	}
	return out
}

// Example describes a packet at a hop, so that it can be played without this product.
func (j *Journey) Example(hop int, change string, packet []byte) *reports.Example {
	relay := j.Relays[hop]
	x := &reports.Example{
		Shape: j.Shape.String(), Role: "at " + j.Shape.RoleOf(hop), Change: change, Packet: hex.EncodeToString(packet),
		Name: hex.EncodeToString(relay.Name), Public: hex.EncodeToString(relay.Public), Secret: hex.EncodeToString(relay.Secret),
		Pending: hex.EncodeToString(slices.Concat(j.Pending(hop)...)),
	}
	if change != "" && hop < len(j.Layers) {
		x.Original = hex.EncodeToString(j.Layers[hop])
	}
	return x
}

// Illustrate returns the honest packet at a site, for a finding that needs no change.
func Illustrate(l *lab.Lab, at Site) (x *reports.Example) {
	l.Own(1, func(_ int, b *lab.Bench) {
		j := Travel(b, at.Shape)
		x = j.Example(at.Hop, "", j.Layers[at.Hop])
		x.Answer = trial.Answer(j.Outs[at.Hop]).String()
	})
	return x
}

// Request writes a challenge as the wire protocol's request to form it, with the
// relays' secret keys beside their public ones.
func Request(c challenger.Challenge) string {
	hops := func(path []scheme.Relay, data [][]byte) []map[string]string {
		list := []map[string]string{}
		for i, r := range path {
			list = append(list, map[string]string{"name": hex.EncodeToString(r.Name), "public": hex.EncodeToString(r.Public), "secret": hex.EncodeToString(r.Secret)})
			if i < len(data) {
				list[i]["data"] = hex.EncodeToString(data[i])
			}
		}
		return list
	}
	text, _ := json.Marshal(map[string]any{ // maps of strings cannot fail
		"op": "form", "seed": strings.Repeat("01", 32), "message": hex.EncodeToString(c.Message), "receiver": hex.EncodeToString(c.Receiver),
		"path": hops(c.Path, c.PathData), "back": hops(c.Back, c.BackData),
	})
	return string(text)
}

// A Site is one hop of one shape.
type Site struct {
	shape.Shape
	Hop int
}

// Role says what the relay at the site is.
func (s Site) Role() string {
	switch {
	case s.Hop < s.N-1:
		return fault.Relay
	case s.Hop == s.N-1:
		return fault.Exit
	case s.Hop < s.N+s.Back-1:
		return fault.ReplyRelay
	}
	return fault.Sender
}

// Smallest returns the smallest site of each role. The exit is there twice if
// it can reply: without a reply block, and with one.
func Smallest(sizes *trial.Sizes) []Site {
	n, back := sizes.Info.MinPath, sizes.MinBack()
	sites := []Site{{shape.Shape{N: n}, n - 1}}
	if sizes.Info.MaxPath > 1 {
		sites = append(sites, Site{shape.Shape{N: max(n, 2)}, 0})
	}
	if back > 0 {
		sites = append(sites, Site{shape.Shape{N: n, Back: back}, n - 1}, Site{shape.Shape{N: n, Back: back}, n + back - 1})
	}
	if sizes.Info.MaxBack > 1 {
		sites = append(sites, Site{shape.Shape{N: n, Back: max(back, 2)}, n})
	}
	return sites
}

// Walk takes a first layer along the journey's paths, each hop on the side that
// runs it. It returns the first hop at which something does not arrive as it was
// chosen, with its packet. A reply that is refused is no problem if it is too long.
func (j *Journey) Walk(packet []byte, side func(hop int) *lab.Bench) (hop int, at []byte, problem string) {
	data := slices.Concat(j.PathData, j.BackData)
	for hop := range j.Relays {
		b := side(hop)
		out := j.Process(b, hop, packet)
		wrong := func(holds bool, format string, args ...any) {
			if holds && problem == "" {
				problem = j.Shape.RoleOf(hop) + " " + fmt.Sprintf(format, args...)
			}
		}
		wrong(out.Kind != j.Expected(hop), "%s", trial.Answer(out))
		wrong(hop < len(data) && !bytes.Equal(out.Data, data[hop]), "gets other data, of %d bytes", len(out.Data))
		wrong(out.Kind == scheme.Exit && !shape.Delivers(out, j.Challenge) || out.Kind == scheme.Reply && !bytes.Equal(out.Message, j.Reply), "%s, which is not what was sent", trial.Answer(out))
		if j.Answers(hop) && problem == "" {
			var refused bool
			if out, refused = b.OfferReply(j.Relays[hop], packet, j.Reply); len(j.Reply) > b.Info().ReplySize && (refused || out.Kind == scheme.Drop) {
				return 0, nil, ""
			}
			wrong(out.Kind != scheme.Forward, "does not reply")
		}
		if out.Kind == scheme.Forward {
			wrong(!bytes.Equal(out.Next, j.Relays[min(hop+1, len(j.Relays)-1)].Name), "sends it to another relay, %s", trial.Brief(out.Next))
		}
		if problem != "" {
			return hop, packet, problem
		}
		packet = out.Packet
	}
	return 0, nil, ""
}
