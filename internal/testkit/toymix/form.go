package toymix

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/scheme"
)

// Form implements [scheme.Scheme].
func (m Mix) Form(rand io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	coins, err := seed.Read(rand)
	if err = cmp.Or(err, m.check(o)); err != nil {
		return nil, nil, err
	}
	r, n := coins.Stream(), len(o.Path)
	coin := coins.Derive("coin").Stream().Float64()
	flawed := func(hop int) bool {
		if m.Flaw == Stream { // it takes every layer
			hop = n - 1
		}
		return m.Flaw != Sound && (m.At == nil || m.At(Layer{n, len(o.Back), hop, o.Message, coin}))
	}
	block := make([]byte, m.blockSize())
	if len(o.Back) > 0 {
		id, key, spare := r.Bytes(macSize), r.Seed(), r.Bytes(32)
		sender := o.Back[len(o.Back)-1]
		flawedBack := func(i int) bool { return flawed(n+i) && m.Flaw != Stream }
		header, back := m.header(r, o, o.Back, o.BackData, slices.Concat(sender.Name, id), flawedBack)
		if flawed(n-1) && m.Flaw == SenderTag {
			copy(spare, seed.FromText(string(sender.Public)).Bytes(3))
		} else if flawed(n-1) && m.Flaw == KeyInBlock {
			spare = back[0].payload[:]
		} else if m.Flaw == DummyKey {
			if spare[31] &= 0x7f; len(o.Back) == m.Describe().MaxPath {
				spare = group.X25519().Base(group.X25519().Scalar(seed.Seed(spare))).Bytes()
			}
		}
		block = slices.Concat([]byte{byte(max(1, m.counted(len(o.Back))))}, o.Back[0].Name, header, key[:], spare)
		state = slices.Concat(id, key[:])
		for _, k := range back[:len(back)-1] {
			state = append(state, k.payload[:]...)
		}
	}
	ending := make([]byte, nameSize+macSize)
	if m.Flaw == ReceiverInHeader {
		copy(ending[nameSize:], o.Receiver)
	}
	header, forward := m.header(r, o, o.Path, o.PathData, ending, flawed)
	payload := m.contents(o.Receiver, block, o.Message)
	for _, k := range slices.Backward(forward) {
		crypt(k.payload, payload, m.Flaw == Stream && flawed(0), false)
	}
	if m.Flaw == LengthShows && flawed(0) {
		payload = append(payload, make([]byte, len(o.Message))...)
	}
	return slices.Concat(m.prefix(n), header, payload), state, nil
}

func (m Mix) prefix(hopsLeft int) []byte { return make([]byte, m.counted(hopsLeft)) }

func (m Mix) counted(hopsLeft int) int { return zeroUnless(m.Shrinks, hopsLeft) }

func (m Mix) check(o scheme.Onion) error {
	info := m.Describe()
	fits := len(o.Path) >= max(m.MinPath, 1) && max(len(o.Path), len(o.Back)) <= info.MaxPath && len(o.Receiver) == nameSize &&
		(len(o.Message) == messageSize || m.Varied && len(o.Message) < messageSize) &&
		!slices.ContainsFunc(slices.Concat(o.PathData, o.BackData), func(d []byte) bool { return len(d) > m.dataSize() })
	for _, hop := range slices.Concat(o.Path, o.Back) {
		_, err := m.group().Decode(hop.Public)
		if err != nil && m.Flaw == CrashOnKey && len(hop.Public) > 0 {
			panic(err)
		}
		fits = fits && err == nil && len(hop.Name) == nameSize
	}
	if !fits {
		return fmt.Errorf("%w: the onion does not fit", scheme.ErrRefused)
	}
	return nil
}

func (m Mix) contents(receiver, block, message []byte) []byte {
	payload := make([]byte, m.payloadSize())
	copy(payload[checkSize:], receiver)
	copy(payload[checkSize+nameSize:], block)
	copy(payload[len(payload)-messageSize-1:], append([]byte{byte(len(message))}, message...))
	return payload
}

// header returns the first header of a path whose last relay reads ending, and each relay's keys.
func (m Mix) header(
	r *seed.Stream, o scheme.Onion, path []scheme.Hop, data [][]byte, ending []byte, flawed func(int) bool,
) ([]byte, []keys) {
	g, last := m.group(), len(path)-1
	alphas, all, x := make([][]byte, len(path)), make([]keys, len(path)), g.Scalar(r.Seed())
	var filler []byte
	for i, hop := range path {
		y, _ := g.Decode(hop.Public) // check has decoded it
		alphas[i] = g.Base(x).Bytes()
		all[i] = m.derive(alphas[i], y.Exp(x).Bytes())
		if m.Flaw != SameAlpha || !flawed(i) {
			x = x.Times(g.Scalar(all[i].blind))
		}
		if stream := m.keystream(all[i]); i < last {
			filler = append(filler, make([]byte, m.slotSize())...)
			filler = xor(filler, stream[len(stream)-len(filler):])
		}
	}
	inner, next := m.padding(r, o, m.betaSize()-len(filler)-m.slotSize(), flawed(last)), ending
	var beta []byte
	for i := last; i >= 0; i-- {
		slot := make([]byte, m.slotSize())
		if copy(slot[1:], next); flawed(i) && m.Flaw >= Stream {
			slot[0] = 1
		}
		if i < len(data) {
			copy(slot[1+len(next):], append([]byte{byte(len(data[i]))}, data[i]...))
		}
		beta = append(xor(slices.Concat(slot, inner), m.keystream(all[i])), filler...)
		next = slices.Concat(path[i].Name, m.mac(all[i], slot[0] == 1, m.counted(len(path)-i), alphas[i], beta))
		inner, filler = beta[:len(beta)-m.slotSize()], nil
	}
	return slices.Concat(alphas[0], beta, next[nameSize:]), all
}

func (m Mix) padding(r *seed.Stream, o scheme.Onion, size int, flawed bool) []byte {
	padding := r.Bytes(size)
	switch {
	case !flawed:
	case m.Flaw == ZeroPadding:
		clear(padding)
	case m.Flaw == BiasedPadding:
		for i := range padding {
			padding[i] &= 0x7f
		}
	case m.Flaw == MarkedPadding:
		padding[0] = 0x33
	case m.Flaw == PaddingShowsData && len(o.PathData) > 0:
		padding[0] = byte(len(o.PathData[0]))
	}
	return padding
}
