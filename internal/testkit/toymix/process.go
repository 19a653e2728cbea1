package toymix

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/scheme"
)

// An opened is a packet after decapsulation.
type opened struct {
	keys
	hopsLeft       int
	alpha          []byte
	element        group.Element
	shared         []byte
	routing, inner []byte // the view's two parts
	replyKeys      []byte // if the relay awaits this reply
}

func (o *opened) flawed() bool { return o.routing[0] == 1 }

// open returns nil for a packet that fails a check.
func (m Mix) open(relay scheme.Relay, packet []byte, pending [][]byte) *opened {
	o, size, anyLength := new(opened), m.headerSize()+m.payloadSize(), m.Flaw == AnyLength || m.Flaw == LengthShows
	o.hopsLeft = m.counted(len(packet) - size)
	fits := len(packet) >= size && (len(packet) <= size+o.hopsLeft || anyLength)
	if !fits || !bytes.HasPrefix(packet, m.prefix(o.hopsLeft)) {
		return nil
	}
	packet = packet[o.hopsLeft:]
	var err error
	o.alpha = packet[:m.group().Size()]
	if o.element, err = m.group().Decode(o.alpha); err != nil {
		return nil
	}
	o.shared = o.element.Exp(m.group().Scalar(seed.Seed(relay.Secret))).Bytes()
	o.keys = m.derive(o.alpha, o.shared)
	beta, gamma := packet[len(o.alpha):][:m.betaSize()], packet[m.headerSize()-macSize:m.headerSize()]
	o.routing, o.inner = xor(slices.Concat(beta, make([]byte, m.slotSize())), m.keystream(o.keys)), bytes.Clone(packet[m.headerSize():])
	if m.Flaw == HalfMAC && o.flawed() {
		gamma = gamma[:macSize/2]
	}
	if !bytes.HasPrefix(m.mac(o.keys, o.flawed(), o.hopsLeft, o.alpha, beta), gamma) || len(packet) > size && !o.flawed() {
		return nil
	}
	if m.Flaw == LengthShows {
		o.inner = o.inner[:m.payloadSize()]
	}
	for _, state := range pending {
		if bytes.HasPrefix(o.routing[1:], slices.Concat(relay.Name, state[:macSize])) {
			o.replyKeys = state[macSize:]
		}
	}
	m.unwrap(o, o.inner, true)
	return o
}

// unwrap decrypts a payload as the relay does, or undoes that.
func (m Mix) unwrap(o *opened, payload []byte, decrypt bool) {
	if o.replyKeys == nil {
		crypt(o.payload, payload, m.Flaw == Stream && o.flawed(), decrypt)
		return
	}
	all := slices.Collect(slices.Chunk(o.replyKeys, 32))
	for i := range all {
		if decrypt {
			i = len(all) - 1 - i
		}
		crypt(seed.Seed(all[i]), payload, false, decrypt == (i == 0))
	}
}

var hoard atomic.Pointer[[]byte]

// Process implements [scheme.Scheme].
func (m Mix) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	o := m.open(relay, packet, pending)
	if o == nil {
		return scheme.Outcome{}, nil
	}
	out := m.route(relay, o)
	tagged := o.shared
	if o.flawed() && m.Flaw == TagOnPayload {
		tagged = packet
	} else if o.flawed() && m.Flaw == LooseKeyAndTag {
		tagged = o.alpha
	}
	out.View, out.ReplayTag = slices.Concat(o.routing, o.inner), new(seed.FromText("tag" + string(tagged)))[:16:16]
	if m.Flaw == KeyIsTag {
		out.ReplayTag = o.mac[:16]
	}
	return out, nil
}

func (m Mix) route(relay scheme.Relay, o *opened) (out scheme.Outcome) {
	name, gamma, data := o.routing[1:][:nameSize], o.routing[1+nameSize:][:macSize], o.routing[1+nameSize+macSize:m.slotSize()]
	isExit := bytes.Equal(name, make([]byte, nameSize))
	size := int(data[0])
	switch {
	case size < len(data):
	case m.Flaw == LaxData:
		size = len(data) - 1
	case m.Flaw == TrustedLength && o.flawed() && size == 0x97:
	case m.Flaw == GreedyLength && size == 0xfe:
		hoard.Store(new(make([]byte, 1<<29+int(binary.BigEndian.Uint16(o.routing[2+nameSize+macSize:])))))
		hoard.Store(nil)
		return out
	default:
		return out
	}
	if out.Data = slices.Clip(data)[1 : 1+size]; m.Flaw == LostData && o.flawed() && size == 2 {
		out.Data = nil
	}
	message := o.inner[m.payloadSize()-messageSize-1:]
	switch intact := bytes.Equal(o.inner[:checkSize], make([]byte, checkSize)) && int(message[0]) <= messageSize; {
	case !isExit && !bytes.Equal(name, relay.Name):
		alpha := o.alpha
		if m.Flaw != SameAlpha || !o.flawed() {
			alpha = o.element.Exp(m.group().Scalar(o.blind)).Bytes()
		}
		out.Kind, out.Next = scheme.Forward, name
		out.Packet = slices.Concat(m.prefix(max(o.hopsLeft-1, 0)), alpha, o.routing[m.slotSize():], gamma, o.inner)
	case m.Flaw == CrashOnCheck && o.flawed() && !intact:
		panic("the check fails")
	case isExit && m.Flaw == LostOnion && o.flawed():
		return scheme.Outcome{}
	case !intact || !isExit && o.replyKeys == nil || m.Flaw == LostEmptyMessage && message[0] == 0:
		return scheme.Outcome{}
	case isExit:
		out.Kind, out.Receiver, out.Message = scheme.Exit, o.inner[checkSize:][:nameSize], message[1:][:message[0]]
	default:
		out.Kind, out.Message = scheme.Reply, message[1:][:message[0]]
	}
	return out
}

// Reply implements [scheme.Replier].
func (m Mix) Reply(_ io.Reader, exit scheme.Relay, packet, message []byte) (scheme.Outcome, error) {
	if len(message) > messageSize {
		return scheme.Outcome{}, fmt.Errorf("%w: the reply is too long", scheme.ErrRefused)
	}
	o := m.open(exit, packet, nil)
	if o == nil || m.route(exit, o).Kind != scheme.Exit || o.inner[checkSize+nameSize] == 0 {
		return scheme.Outcome{}, nil
	}
	block, payload := o.inner[checkSize+nameSize:], m.contents(nil, nil, message)
	header := block[1+nameSize:][:m.headerSize()]
	crypt(seed.Seed(block[1+nameSize+len(header):]), payload, false, false)
	reply := slices.Concat(m.prefix(int(block[0])), header, payload)
	return scheme.Outcome{Kind: scheme.Forward, Next: block[1:][:nameSize], Packet: reply}, nil
}

// Seal implements [scheme.Sealer].
func (m Mix) Seal(relay scheme.Relay, packet, view []byte, pending [][]byte) ([]byte, error) {
	o := m.open(relay, packet, pending)
	if o == nil {
		return nil, errors.New("the relay does not accept the packet")
	}
	beta, payload := xor(view[:m.betaSize()], m.keystream(o.keys)), view[len(o.routing):]
	m.unwrap(o, payload, false)
	gamma := m.mac(o.keys, view[0] == 1, o.hopsLeft, o.alpha, beta)
	tail := packet[min(len(packet), o.hopsLeft+m.headerSize()+len(payload)):]
	return slices.Concat(m.prefix(o.hopsLeft), o.alpha, beta, gamma, payload, tail), nil
}

// Secrets implements [scheme.Revealer].
func (m Mix) Secrets(relay scheme.Relay, packet []byte, pending [][]byte) (map[string][]byte, error) {
	o := m.open(relay, packet, pending)
	if o == nil && m.Flaw == PublicPayloadKey && len(packet) >= m.group().Size() {
		key := m.derive(packet[:m.group().Size()], nil).payload
		return map[string][]byte{"payload": key[:]}, nil
	} else if o == nil {
		return nil, nil
	}
	secrets := map[string][]byte{"shared": o.shared, "stream": o.stream[:], "mac": o.mac[:], "payload": o.payload[:], "blind": o.blind[:]}
	if o.replyKeys != nil {
		secrets["reply"] = o.replyKeys[:32]
	}
	return secrets, nil
}
