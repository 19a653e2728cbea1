package lightning

import (
	"bytes"
	"encoding/binary"

	onion "github.com/lightningnetwork/lightning-onion"
)

// A hop's payload is a TLV stream of two records that Lightning nodes know, so
// that other implementations parse it with their own code. The first holds an
// address: of the next relay, or of the receiver. The second holds the hop's
// data. At the exit that has its length before it, and the message after it.
const (
	addressRecord = 6     // short_channel_id
	bytesRecord   = 66099 // invoice_routing_info

	addressSize = onion.AddressSize
	messageSize = 24
	dataSize    = 12 // an amount and an expiry

	// largestHop has its length, two types with their lengths, and the next MAC.
	largestHop = 1 + 2 + addressSize + 6 + dataSize + onion.HMACSize
	maxPath    = (onion.MaxRoutingPayloadSize - 1 - messageSize) / largestHop
)

func encodePayload(address, contents []byte) []byte {
	payload := append([]byte{addressRecord, addressSize}, address...)
	payload = binary.BigEndian.AppendUint32(append(payload, 0xfe), bytesRecord)
	return append(append(payload, byte(len(contents))), contents...)
}

// decodePayload follows BOLT 1: types rise, and unknown odd ones are skipped.
func decodePayload(payload []byte) (address, contents []byte, ok bool) {
	var scratch [8]byte
	for r, least := bytes.NewBuffer(payload), uint64(0); r.Len() > 0; {
		kind, err1 := onion.ReadVarInt(r, &scratch)
		size, err2 := onion.ReadVarInt(r, &scratch)
		if err1 != nil || err2 != nil || kind < least || size > uint64(r.Len()) {
			return nil, nil, false
		}
		switch value := r.Next(int(size)); {
		case kind == addressRecord:
			address = value
		case kind == bytesRecord:
			contents, ok = value, true
		case kind%2 == 0:
			return nil, nil, false
		}
		least = max(kind, kind+1)
	}
	return address, contents, ok && len(address) == addressSize
}
