package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/sphinxgames/scheme"
)

// This file lays out the page's figures, in percent of their width.

// A span is a stretch of a figure.
type span struct {
	Left, Width float64
	Label       string
}

// A bar is an interval with its estimate.
type bar struct {
	span
	Point float64
}

type plotRow struct {
	Name, Estimate, Against string
	Mark                    mark
	Bar                     bar
	Control                 *bar
}

type plot struct {
	Epsilon float64
	Ticks   []span
	Rows    []plotRow
}

// plot has a logarithmic axis from ε/10 to 1, with 0 at its left edge.
func (r *Report) plot() (p plot) {
	const margin = 3
	epsilon := min(max(cmp.Or(r.Settings.Epsilon, 0.01), 1e-12), 1)
	decades := -math.Log10(epsilon / 10)
	x := func(value float64) float64 {
		share := max(0, 1+math.Log10(value)/decades)
		return math.Round(10*(margin+(100-2*margin)*share)) / 10
	}
	draw := func(result Result) bar {
		return bar{span{Left: x(result.Low), Width: max(x(result.High)-x(result.Low), 0.5)}, x(result.Advantage)}
	}
	p.Epsilon, p.Ticks = x(epsilon), []span{{Left: x(0), Label: "0"}, {Left: x(epsilon), Label: fmt.Sprintf("ε = %g", epsilon)}}
	for _, value := range []float64{0.1, 1} {
		if x(value)-p.Epsilon > 20 {
			p.Ticks = append(p.Ticks, span{Left: x(value), Label: fmt.Sprint(value)})
		}
	}
	for _, result := range r.Results {
		if !result.measured() || result.Hop != "" || result.Claim != "" {
			continue
		}
		row := plotRow{
			Name: result.Key.String(), Estimate: result.estimate(), Against: result.control(), Mark: result.mark(), Bar: draw(result),
		}
		if c := result.Control; c != nil && c.measured() {
			row.Control = new(draw(*c))
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

// A byteMap shows the weak bytes of a packet, or of a view.
type byteMap struct {
	Name         string
	Size         int
	Fields, Weak []span
}

// newSpan labels a range, and keeps even one byte visible.
func (m byteMap) newSpan(offset, size int, label string) span {
	const narrowest = 0.6
	percent := func(n int) float64 { return math.Round(1e4*float64(min(max(n, 0), m.Size))/float64(m.Size)) / 100 }
	width, where := max(percent(size), narrowest), fmt.Sprintf("bytes %d–%d", offset, offset+size-1)
	if size == 1 {
		where = fmt.Sprint("byte ", offset)
	}
	return span{min(percent(offset), 100-width), width, where + ": " + label}
}

func (r *Report) byteMaps() []byteMap {
	s := r.Scheme
	maps := []byteMap{{Name: "The packet", Size: s.PacketSize}}
	for _, result := range r.Results {
		if result.Verdict != Broken || result.Finding == nil {
			continue
		}
		for _, spot := range result.Finding.Spots {
			i := slices.IndexFunc(maps, func(m byteMap) bool { return m.Name == cmp.Or(spot.View, maps[0].Name) })
			if i < 0 {
				i, maps = len(maps), append(maps, byteMap{Name: spot.View, Size: spot.ViewSize})
			}
			if m := &maps[i]; m.Size > 0 {
				m.Weak = append(m.Weak, m.newSpan(spot.Offset, spot.Size, "found by "+result.Key.String()))
			}
		}
	}
	fields := s.Fields
	if len(fields) == 0 {
		payload := scheme.Field{Name: "payload", Offset: s.HeaderSize, Size: s.PacketSize - s.HeaderSize}
		fields = []scheme.Field{{Name: "header", Size: s.HeaderSize}, payload}
	}
	for _, field := range fields {
		if packet := &maps[0]; packet.Size > 0 && field.Size > 0 {
			packet.Fields = append(packet.Fields, packet.newSpan(field.Offset, field.Size, field.Name))
		}
	}
	return slices.DeleteFunc(maps, func(m byteMap) bool { return m.Size <= 0 })
}
