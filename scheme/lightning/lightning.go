// Package lightning adapts lightning-onion, the Sphinx that Lightning nodes
// run, without changing it. The format has no replies, and its packets are all
// header: the message travels in the last hop's routing information.
package lightning

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"

	"github.com/btcsuite/btcd/btcec/v2"
	onion "github.com/lightningnetwork/lightning-onion"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/scheme"
)

// Each hop's payload is an address, of the next relay or of the receiver, and
// then the message or zeros.
const (
	addressSize = onion.AddressSize
	messageSize = 24
	hopSize     = 1 + addressSize + messageSize + onion.HMACSize

	alphaOffset = 1 // after the version
	betaOffset  = alphaOffset + btcec.PubKeyBytesLenCompressed
	gammaOffset = betaOffset + onion.MaxRoutingPayloadSize
)

var fillers = map[string]onion.PacketFiller{
	"random":        onion.RandPacketFiller,
	"deterministic": onion.DeterministicPacketFiller,
	"blank":         onion.BlankPacketFiller, // the fault that Lightning once shipped
}

func specs() []option.Spec {
	return []option.Spec{option.Word("filler", "random", "deterministic", "blank")}
}

// Options describes each option of [New]. The first value is the default.
func Options() []string { return option.Describe(specs()) }

// New returns the scheme for options such as "filler=blank", or for none. The
// random filler draws its own randomness, so a seed does not repeat its runs.
func New(options string) (scheme.Scheme, error) {
	values, err := option.Parse(options, specs())
	if err != nil {
		return nil, err
	}
	return adapter{values.Canonical("lightning"), fillers[values.Word("filler")]}, nil
}

type adapter struct {
	name   string
	filler onion.PacketFiller
}

func (a adapter) Describe() scheme.Info {
	return scheme.Info{
		Name: a.name, MaxPath: onion.MaxRoutingPayloadSize / hopSize,
		ReceiverSize: addressSize, MessageSize: messageSize, HeaderSize: gammaOffset + onion.HMACSize,
		Fields: []scheme.Field{
			{Name: "version", Offset: 0, Size: alphaOffset},
			{Name: "alpha", Offset: alphaOffset, Size: betaOffset - alphaOffset},
			{Name: "beta", Offset: betaOffset, Size: gammaOffset - betaOffset},
			{Name: "gamma", Offset: gammaOffset, Size: onion.HMACSize},
		},
	}
}

// privateKey skips the public key, which btcec's own constructor would compute.
func privateKey(secret []byte) *btcec.PrivateKey {
	var x btcec.ModNScalar
	x.SetByteSlice(secret)
	return btcec.PrivKeyFromScalar(&x)
}

func (adapter) KeyGen(rand io.Reader) (scheme.Relay, error) {
	secret, err := seed.Read(rand)
	if err != nil {
		return scheme.Relay{}, err
	}
	public := privateKey(secret[:]).PubKey().SerializeCompressed()
	name := sha256.Sum256(public)
	return scheme.Relay{Name: name[:addressSize], Public: public, Secret: secret[:]}, nil
}

func (a adapter) Form(rand io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	var path onion.PaymentPath
	if len(o.Path) > len(path) || len(o.Back) > 0 || len(o.Message) != messageSize || len(o.Receiver) != addressSize {
		return nil, nil, fmt.Errorf("an onion has a %d-byte message, an %d-byte receiver, a path that fits and no reply path", messageSize, addressSize)
	}
	data := slices.Concat(o.Receiver, o.Message)
	for i, hop := range slices.Backward(o.Path) {
		key, err := btcec.ParsePubKey(hop.Public)
		if err != nil {
			return nil, nil, fmt.Errorf("public key %d: %w", i+1, err)
		}
		if len(hop.Name) != addressSize {
			return nil, nil, fmt.Errorf("the name of relay %d has %d bytes, not %d", i+1, len(hop.Name), addressSize)
		}
		path[i] = onion.OnionHop{NodePub: *key, HopPayload: onion.HopPayload{Type: onion.PayloadTLV, Payload: data}}
		data = slices.Concat(hop.Name, make([]byte, messageSize))
	}
	session, err := seed.Read(rand)
	if err != nil {
		return nil, nil, err
	}
	formed, err := onion.NewOnionPacket(&path, privateKey(session[:]), nil, a.filler)
	if err != nil {
		return nil, nil, err
	}
	var encoded bytes.Buffer
	err = formed.Encode(&encoded)
	return encoded.Bytes(), nil, err
}

func (adapter) Process(relay scheme.Relay, packet []byte, _ [][]byte) (scheme.Outcome, error) {
	var received onion.OnionPacket
	if err := received.Decode(bytes.NewReader(packet)); err != nil {
		return scheme.Outcome{Reason: err.Error()}, nil
	}
	log := new(tagLog)
	router := onion.NewRouter(&onion.PrivKeyECDH{PrivKey: privateKey(relay.Secret)}, log)
	processed, err := router.ProcessOnionPacket(&received, nil, 0, onion.WithTLVPayloadOnly())
	if err != nil {
		return scheme.Outcome{Reason: err.Error()}, nil
	}

	var view, next bytes.Buffer
	if err := processed.Payload.Encode(&view); err != nil {
		return scheme.Outcome{}, err
	}
	view.Write(processed.NextPacket.RoutingInfo)
	out := scheme.Outcome{View: view.Bytes(), ReplayTag: log.tag[:]}
	switch data := processed.Payload.Payload; {
	case len(data) != addressSize+messageSize:
		out.Reason = "a hop payload of the wrong size"
	case processed.Action == onion.ExitNode:
		out.Kind, out.Receiver, out.Message = scheme.Exit, data[:addressSize], data[addressSize:]
	default:
		err = processed.NextPacket.Encode(&next)
		out.Kind, out.Next, out.Packet = scheme.Forward, data[:addressSize], next.Bytes()
	}
	return out, err
}

// A tagLog filters nothing, and keeps what the router would have it store.
type tagLog struct {
	onion.NoOpReplayLog
	tag onion.HashPrefix
}

func (l *tagLog) Put(tag *onion.HashPrefix, _ uint32) error {
	l.tag = *tag
	return nil
}
