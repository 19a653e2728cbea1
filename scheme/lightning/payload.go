package lightning

import (
	"bytes"
	"encoding/binary"
	"slices"

	onion "github.com/lightningnetwork/lightning-onion"

	"example.com/sphinxgames/scheme"
)

// The records of a hop's payload. Lightning nodes know them all, so other
// implementations parse them with their own code.
const (
	amountRecord   = 2
	expiryRecord   = 4
	addressRecord  = 6 // short_channel_id
	secretRecord   = 8 // payment_data
	metadataRecord = 16
	bytesRecord    = 66099 // invoice_routing_info
)

const (
	addressSize = onion.AddressSize
	messageSize = 24
	dataSize    = 12 // an amount and an expiry
	secretSize  = 32

	// largestHop has its length, two types with their lengths, and the next MAC.
	largestHop = 1 + 2 + addressSize + 6 + dataSize + onion.HMACSize
	maxPath    = (onion.MaxRoutingPayloadSize - 1 - messageSize) / largestHop
)

// A layout is what a hop's payload holds. The library leaves that to its caller.
type layout struct {
	receiverSize, dataSize int
	// associated is covered by each MAC, and travels beside the packet.
	associated []byte
	// encode writes the payload that gives an outcome, and decode reads it.
	encode func(scheme.Outcome) []byte
	decode func(payload []byte, isExit bool) (_ scheme.Outcome, ok bool)
}

var layouts = map[string]*layout{
	"plain":   {addressSize, dataSize, nil, encodePlain, decodePlain},
	"payment": {secretSize, 0, make([]byte, 32), encodePayment, decodePayment},
}

// encodePlain writes an address, of the next relay or of the receiver, and the hop's
// data. At the exit the data has its length before it, and the message after it.
func encodePlain(says scheme.Outcome) []byte {
	if says.Kind == scheme.Exit {
		says.Next, says.Data = says.Receiver, slices.Concat([]byte{byte(len(says.Data))}, says.Data, says.Message)
	}
	return slices.Concat(record(addressRecord, says.Next), record(bytesRecord, says.Data))
}

func decodePlain(payload []byte, isExit bool) (out scheme.Outcome, ok bool) {
	records := readRecords(payload, addressRecord, bytesRecord)
	address := records[addressRecord]
	contents, ok := records[bytesRecord]
	switch {
	case !ok || len(address) != addressSize || isExit && (len(contents) == 0 || int(contents[0]) >= len(contents)):
		return out, false
	case isExit:
		end := 1 + int(contents[0])
		return scheme.Outcome{Kind: scheme.Exit, Receiver: address, Data: contents[1:end], Message: contents[end:]}, true
	}
	return scheme.Outcome{Kind: scheme.Forward, Next: address, Data: contents}, true
}

// encodePayment writes what BOLT 4 asks of a payment, for libraries that take nothing
// else. The receiver is the payment secret, and the message is the payment's metadata.
func encodePayment(says scheme.Outcome) []byte {
	thousand := binary.BigEndian.AppendUint16(nil, 1000)
	terms := slices.Concat(record(amountRecord, thousand), record(expiryRecord, thousand))
	if says.Kind == scheme.Exit {
		return slices.Concat(terms, record(secretRecord, slices.Concat(says.Receiver, thousand)), record(metadataRecord, says.Message))
	}
	return slices.Concat(terms, record(addressRecord, says.Next))
}

func decodePayment(payload []byte, isExit bool) (out scheme.Outcome, ok bool) {
	isNumber := func(b []byte, most int) bool { return b != nil && len(b) <= most && !bytes.HasPrefix(b, []byte{0}) }
	records := readRecords(payload, amountRecord, expiryRecord, addressRecord, secretRecord, metadataRecord)
	address, secret, metadata := records[addressRecord], records[secretRecord], records[metadataRecord]
	switch {
	case !isNumber(records[amountRecord], 8) || !isNumber(records[expiryRecord], 4):
	case isExit && address == nil && len(secret) >= secretSize && isNumber(secret[secretSize:], 8):
		return scheme.Outcome{Kind: scheme.Exit, Receiver: secret[:secretSize], Message: metadata}, true
	case !isExit && len(address) == addressSize && secret == nil && metadata == nil:
		return scheme.Outcome{Kind: scheme.Forward, Next: address}, true
	}
	return out, false
}

func record(kind uint64, value []byte) []byte {
	var b bytes.Buffer
	var scratch [8]byte
	_ = onion.WriteVarInt(&b, kind, &scratch) // a buffer takes any write
	_ = onion.WriteVarInt(&b, uint64(len(value)), &scratch)
	return append(b.Bytes(), value...)
}

// readRecords follows BOLT 1: types rise, and unknown odd ones are skipped. It returns none of a malformed payload.
func readRecords(payload []byte, known ...uint64) map[uint64][]byte {
	var scratch [8]byte
	records := map[uint64][]byte{}
	for r, least := bytes.NewBuffer(payload), uint64(0); r.Len() > 0; {
		kind, err1 := onion.ReadVarInt(r, &scratch)
		size, err2 := onion.ReadVarInt(r, &scratch)
		if err1 != nil || err2 != nil || kind < least || size > uint64(r.Len()) || kind%2 == 0 && !slices.Contains(known, kind) {
			return nil
		}
		records[kind], least = r.Next(int(size)), max(kind, kind+1)
	}
	return records
}
