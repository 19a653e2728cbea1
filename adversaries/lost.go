package adversaries

import (
	"fmt"
	"maps"
	"slices"
	"sort"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// This file finds out by experiment what a letter needs in order to be lost.

// A loss is a letter that goes wrong in one way, and that is made simpler for as long as it still does.
type loss struct {
	*lab.Lab
	letter
	reports.Finding
}

func narrow(l *lab.Lab, m letter, f reports.Finding) reports.Finding {
	const repeats = 8
	lost := &loss{l, m, f}
	if n := len(lost.among(slices.Repeat([]func(*lab.Kit) letter{lost.same}, repeats))); n < repeats {
		f.Text += fmt.Sprintf("; it went wrong %d times in %d more tries", n, repeats)
		f.Rare = true
		return needing("by chance", f)
	}
	byContents := !lost.becomes(lost.plain)
	var smaller []func(*lab.Kit) letter
	for _, s := range shape.Every(l).Shapes {
		if s.N+s.Back < m.shape.N+m.shape.Back {
			smaller = append(smaller, lost.over(s))
		}
	}
	lost.becomes(smaller...)
	if byContents {
		lost.Text += "; other contents of the same lengths arrive"
		return needing("contents", lost.Finding)
	}
	part, when := lost.lengths(fault.OtherMessage, "a message", lost.messageSizes(), lost.withMessage)
	if part == "" {
		part, when = lost.lengths(fault.OtherData, "a hop's data", lost.dataSizes(), lost.withData)
	}
	if lost.shape.N > l.Info.MinPath || lost.shape.Back > l.MinBack() { // the limit of one may depend on the other
		part, when = "paths", when+"; on every shorter path it arrives"
	}
	lost.Text += when
	return needing(part, lost.Finding)
}

// needing tells lost onions apart by what they need. A crash has its site, or its words, for that.
func needing(part string, f reports.Finding) reports.Finding {
	if f.Code == reports.CodeLost {
		f.Part = part
	}
	return f
}

func (l *loss) same(*lab.Kit) letter { return l.letter }

// among sends some letters, and returns those that go wrong as this one does, by their index.
func (l *loss) among(letters []func(*lab.Kit) letter) map[int]loss {
	all, lost := make([]*loss, len(letters)), map[int]loss{}
	l.Own(len(letters), func(i int, k *lab.Kit) {
		m := letters[i](k)
		if found := m.send(k); len(found) > 0 && l.Same(found[0].Finding) {
			all[i] = &loss{l.Lab, m, found[0].Finding}
		}
	})
	for i, one := range all {
		if one != nil {
			lost[i] = *one
		}
	}
	return lost
}

// becomes takes the first of some letters that is lost too, if there is one.
func (l *loss) becomes(letters ...func(*lab.Kit) letter) bool {
	lost := l.among(letters)
	for i := range letters {
		if simpler, found := lost[i]; found {
			*l = simpler
			return true
		}
	}
	return false
}

// plain keeps the relays and the lengths, and has no byte that padding is made of.
func (l *loss) plain(k *lab.Kit) letter {
	m, r := l.letter, seed.FromText(string(k.Random(8))).Stream()
	m.PathData, m.BackData = slices.Clone(m.PathData), slices.Clone(m.BackData)
	for _, b := range []*[]byte{&m.Message, &m.Receiver, &m.reply} {
		*b = trial.PlainBytes(r, len(*b))
	}
	for _, data := range [...][][]byte{m.PathData, m.BackData} {
		for i := range data {
			data[i] = trial.PlainBytes(r, len(data[i]))
		}
	}
	return m
}

// over keeps the contents, and the ends of the paths.
func (l *loss) over(s shape.Shape) func(*lab.Kit) letter {
	old := l.letter
	return func(k *lab.Kit) letter {
		s = s.With(old.shape.Contents)
		m := letter{Challenge: s.Own(k.Kit), shape: s, reply: old.reply}
		m.Message, m.Receiver = old.Message, old.Receiver
		for _, data := range [...][2][][]byte{{m.PathData, old.PathData}, {m.BackData, old.BackData}} {
			n := min(len(data[0]), len(data[1]))
			copy(data[0][len(data[0])-n:], data[1][len(data[1])-n:])
		}
		return m
	}
}

func plainText(n int) []byte { return trial.PlainBytes(seed.FromText("lengths").Stream(), n) }

func (l *loss) messageSizes() []int {
	longest := max(l.Info.MessageSize, l.Info.ReplySize)
	return append(messageLengths(l.Lab), longest, max(len(l.Message), l.Shortest(longest)), max(len(l.reply), l.Shortest(longest)))
}

func (l *loss) withMessage(m letter, n int) letter {
	m.Message, m.reply = plainText(min(n, l.Info.MessageSize)), plainText(min(n, l.Info.ReplySize))
	return m
}

func (l *loss) dataSizes() (sizes []int) {
	const most = 512
	for n := l.Extras.MinDataSize; n < min(l.Extras.DataSize, l.Extras.MinDataSize+most); n++ {
		sizes = append(sizes, n)
	}
	return append(sizes, l.Extras.DataSize)
}

func (l *loss) withData(m letter, n int) letter {
	m.PathData, m.BackData = slices.Repeat([][]byte{plainText(n)}, len(m.PathData)), slices.Repeat([][]byte{plainText(n)}, len(m.BackData))
	return m
}

// lengths says which sizes of something are lost, if not all are, and gives the letter the least of them.
func (l *loss) lengths(of, what string, sizes []int, with func(letter, int) letter) (part, when string) {
	old := l.letter
	sized := func(n int) func(*lab.Kit) letter { return func(*lab.Kit) letter { return with(old, n) } }
	slices.Sort(sizes)
	sizes = slices.Compact(sizes)
	var letters []func(*lab.Kit) letter
	for _, n := range sizes {
		letters = append(letters, sized(n))
	}
	lost := l.among(letters)
	if len(lost) == 0 || len(lost) == len(sizes) {
		return "", ""
	}
	first := slices.Min(slices.Collect(maps.Keys(lost)))
	*l = lost[first]
	least := sizes[first]
	if first > 0 { // not every length was tried
		from := sizes[first-1] + 1
		least = from + sort.Search(least-from, func(i int) bool { return l.becomes(sized(from + i)) })
	}
	switch part = fmt.Sprint(of, " ", least); {
	case len(lost) == 1 && least == sizes[first]:
		return part, fmt.Sprintf("; only %s of %d bytes is lost", what, least)
	case len(lost) == len(sizes)-first:
		return part, fmt.Sprintf("; %s is lost if it has %d bytes or more", what, least)
	}
	return part, fmt.Sprintf("; %s of %d bytes is the shortest that is lost, and some longer ones arrive", what, least)
}
