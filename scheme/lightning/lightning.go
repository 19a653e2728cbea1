// Package lightning adapts lightning-onion, the Sphinx that Lightning nodes
// run, without changing it. The format has no replies, and its packets are all
// header: the message travels in the last hop's routing information.
package lightning

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/btcsuite/btcd/btcec/v2"
	onion "github.com/lightningnetwork/lightning-onion"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/scheme"
)

const (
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
	return []option.Spec{
		option.Word("filler", "random", "deterministic", "blank"), option.Word("mode", "messages", "payments"),
		option.Word("records", "plain", "payment"),
	}
}

// Options describes each option of [New]. The first value is the default.
func Options() []string { return option.Describe(specs()) }

// New returns the scheme for options such as "filler=blank", or for none. The
// random filler draws its own randomness, so a seed does not repeat its runs.
// The mode says whether relays read packets as onion messages or as payments,
// and records what a hop's payload holds.
func New(options string) (scheme.Scheme, error) {
	values, err := option.Parse(options, specs())
	if err != nil {
		return nil, err
	}
	return adapter{
		name: values.Canonical("lightning"), filler: fillers[values.Word("filler")],
		layout: layouts[values.Word("records")], payments: values.Word("mode") == "payments",
	}, nil
}

type adapter struct {
	name   string
	filler onion.PacketFiller
	*layout
	// In a payment, a payload that starts with 0 is of the old, fixed format.
	payments bool
}

// Remarks tells a report which of the library's two modes was played.
func (a adapter) Remarks() []string {
	if a.payments {
		return []string{"lightning-onion was played in its mode for payments. The option mode=messages plays that for onion messages."}
	}
	return []string{"lightning-onion was played in its mode for onion messages. The option mode=payments plays that for payments."}
}

// Unplayed tells a report what of the library, and of BOLT 4, this adapter leaves out.
func (adapter) Unplayed() string {
	return "the payment hash, blinded routes, attribution data, and any replay log but the library's MemoryReplayLog, which is for tests"
}

func (a adapter) Describe() scheme.Info {
	return scheme.Info{
		Name: a.name, MaxPath: maxPath,
		ReceiverSize: a.receiverSize, MessageSize: messageSize, HeaderSize: gammaOffset + onion.HMACSize,
		Fields: []scheme.Field{
			{Name: "version", Offset: 0, Size: alphaOffset},
			{Name: "alpha", Offset: alphaOffset, Size: betaOffset - alphaOffset},
			{Name: "beta", Offset: betaOffset, Size: gammaOffset - betaOffset},
			{Name: "gamma", Offset: gammaOffset, Size: onion.HMACSize},
		},
	}
}

func (a adapter) Extras() scheme.Extras {
	return scheme.Extras{VariableMessages: true, DataSize: a.dataSize, Refusals: true, FailureSize: failureSize}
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
	session, err := seed.Read(rand)
	if err == nil {
		_, packet, err = a.form(session, o)
	}
	return packet, nil, err
}

func (a adapter) form(session seed.Seed, o scheme.Onion) (*onion.PaymentPath, []byte, error) {
	path, err := a.paymentPath(o)
	if err != nil {
		return nil, nil, fmt.Errorf("%w: %w", scheme.ErrRefused, err)
	}
	formed, err := onion.NewOnionPacket(path, privateKey(session[:]), a.associated, a.filler)
	if errors.Is(err, onion.ErrZeroHops) || errors.Is(err, onion.ErrPayloadSizeExceeded) {
		err = fmt.Errorf("%w: %w", scheme.ErrRefused, err)
	}
	if err != nil {
		return nil, nil, err
	}
	var encoded bytes.Buffer
	err = formed.Encode(&encoded)
	return path, encoded.Bytes(), err
}

func (a adapter) paymentPath(o scheme.Onion) (*onion.PaymentPath, error) {
	path := new(onion.PaymentPath)
	if len(o.Path) > len(path) || len(o.Back) > 0 || len(o.Message) > messageSize || len(o.Receiver) != a.receiverSize {
		return nil, fmt.Errorf("an onion has a message of up to %d bytes, a receiver of %d, a path that fits and no reply path",
			messageSize, a.receiverSize)
	}
	says := scheme.Outcome{Kind: scheme.Exit, Receiver: o.Receiver, Message: o.Message}
	for i, hop := range slices.Backward(o.Path) {
		if i < len(o.PathData) {
			says.Data = o.PathData[i]
		}
		key, err := btcec.ParsePubKey(hop.Public)
		if err != nil {
			return nil, fmt.Errorf("public key %d: %w", i+1, err)
		}
		if len(hop.Name) != addressSize || len(says.Data) > a.dataSize {
			return nil, fmt.Errorf("relay %d needs a name of %d bytes, and at most %d of data", i+1, addressSize, a.dataSize)
		}
		path[i] = onion.OnionHop{NodePub: *key, HopPayload: onion.HopPayload{Type: onion.PayloadTLV, Payload: a.encode(says)}}
		says = scheme.Outcome{Kind: scheme.Forward, Next: hop.Name}
	}
	return path, nil
}

func newRouter(relay scheme.Relay, log onion.ReplayLog) *onion.Router {
	return onion.NewRouter(&onion.PrivKeyECDH{PrivKey: privateKey(relay.Secret)}, log)
}

func (a adapter) mode() []onion.ProcessOnionOpt {
	if a.payments {
		return nil
	}
	return []onion.ProcessOnionOpt{onion.WithTLVPayloadOnly()}
}

func (a adapter) Process(relay scheme.Relay, packet []byte, _ [][]byte) (scheme.Outcome, error) {
	log := new(tagLog)
	out, err := a.process(newRouter(relay, log), packet)
	out.ReplayTag = log.tag
	return out, err
}

func (a adapter) process(router *onion.Router, packet []byte) (scheme.Outcome, error) {
	var received onion.OnionPacket
	if err := received.Decode(bytes.NewReader(packet)); err != nil {
		return scheme.Outcome{Reason: err.Error()}, nil
	}
	processed, err := router.ProcessOnionPacket(&received, a.associated, 0, a.mode()...)
	if err != nil {
		return scheme.Outcome{Reason: err.Error()}, nil
	}
	return a.outcome(processed)
}

func (a adapter) outcome(processed *onion.ProcessedPacket) (_ scheme.Outcome, err error) {
	var view, next bytes.Buffer
	if err := processed.Payload.Encode(&view); err != nil {
		return scheme.Outcome{}, err
	}
	view.Write(processed.NextPacket.RoutingInfo)
	out, ok := a.decode(processed.Payload.Payload, processed.Action == onion.ExitNode)
	switch {
	case processed.Payload.Type == onion.PayloadLegacy:
		out = scheme.Outcome{Reason: "a payload of the old format, which has no room for this adapter's records"}
	case !ok:
		out = scheme.Outcome{Reason: "a malformed hop payload"}
	case out.Kind == scheme.Forward:
		err = processed.NextPacket.Encode(&next)
		out.Packet = next.Bytes()
	}
	out.View = view.Bytes()
	return out, err
}

// A tagLog filters nothing, and keeps what the router would have it store.
type tagLog struct {
	onion.NoOpReplayLog
	tag []byte
}

func (l *tagLog) Put(tag *onion.HashPrefix, _ uint32) error {
	l.tag = bytes.Clone(tag[:])
	return nil
}
