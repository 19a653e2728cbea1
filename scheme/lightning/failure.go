package lightning

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/btcsuite/btcd/btcec/v2"
	onion "github.com/lightningnetwork/lightning-onion"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// The library encrypts and authenticates a failure, and leaves its padding to the
// caller. That follows BOLT 4: a length, the message, and zeros with their length.
const failureSize = 256

// FormTraced gives the library's own encoding of a circuit as the trace.
func (a adapter) FormTraced(rand io.Reader, o scheme.Onion) (packet, state, trace []byte, err error) {
	session, err := seed.Read(rand)
	if err != nil {
		return nil, nil, nil, err
	}
	path, packet, err := a.form(session, o)
	if err != nil {
		return nil, nil, nil, err
	}
	var encoded bytes.Buffer
	err = (&onion.Circuit{SessionKey: privateKey(session[:]), PaymentPath: path.NodeKeys()}).Encode(&encoded)
	return packet, nil, encoded.Bytes(), err
}

func encrypt(relay scheme.Relay, packet []byte, initial bool, data []byte) ([]byte, error) {
	alpha, err := btcec.ParsePubKey(packet[min(alphaOffset, len(packet)):min(betaOffset, len(packet))])
	if err != nil {
		return nil, fmt.Errorf("a failure needs a packet that the relay accepts: %w", err)
	}
	encrypter, err := onion.NewOnionErrorEncrypter(newRouter(relay, onion.NewNoOpReplayLog()), alpha)
	if err != nil {
		return nil, err
	}
	return encrypter.EncryptError(initial, data), nil
}

func (adapter) Fail(relay scheme.Relay, packet, message []byte) ([]byte, error) {
	padding := failureSize - len(message)
	if padding < 0 {
		return nil, fmt.Errorf("%w: a failure's message has up to %d bytes", scheme.ErrRefused, failureSize)
	}
	body := append(binary.BigEndian.AppendUint16(nil, uint16(len(message))), message...)
	return encrypt(relay, packet, true, append(binary.BigEndian.AppendUint16(body, uint16(padding)), make([]byte, padding)...))
}

func (adapter) Wrap(relay scheme.Relay, packet, failure []byte) ([]byte, error) {
	return encrypt(relay, packet, false, failure)
}

func (adapter) Blame(trace, failure []byte) (hop int, message []byte, _ error) {
	var circuit onion.Circuit
	if err := circuit.Decode(bytes.NewReader(trace)); err != nil {
		return 0, nil, fmt.Errorf("the trace is not one that this scheme made: %w", err)
	}
	read, err := onion.NewOnionErrorDecrypter(&circuit).DecryptError(failure)
	if err != nil {
		return 0, nil, nil // the library's way to say that it cannot read it
	}
	// The library has checked that it is long enough to hold a length.
	size, rest := int(binary.BigEndian.Uint16(read.Message)), read.Message[2:]
	if size > len(rest) {
		return 0, nil, nil
	}
	return read.SenderIdx, rest[:size], nil
}
