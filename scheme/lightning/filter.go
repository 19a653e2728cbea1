package lightning

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"sync"

	onion "github.com/lightningnetwork/lightning-onion"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A node is a router with the library's replay log for tests. That is held in memory,
// and is not meant to outlive a restart, so the adapter is no [scheme.Restarter].
type node struct {
	adapter
	router  *onion.Router
	batches uint64
}

func (a adapter) OpenFilter(relay scheme.Relay, _ [][]byte) (scheme.Filter, error) {
	n := &node{adapter: a, router: newRouter(relay, onion.NewMemoryReplayLog())}
	return n, n.router.Start()
}

func (n *node) Close() error {
	n.router.Stop()
	return nil
}

// Receive takes the library's way for one packet, or that for a batch.
func (n *node) Receive(packets [][]byte) (passed []bool, err error) {
	if len(packets) == 1 {
		out, err := n.process(n.router, packets[0])
		return []bool{out.Kind != scheme.Drop}, err
	}
	for batch := range slices.Chunk(packets, math.MaxUint16) {
		more, err := n.receiveBatch(batch)
		if passed = append(passed, more...); err != nil {
			return nil, err
		}
	}
	return passed, nil
}

// receiveBatch gives each packet a goroutine, as lnd does.
func (n *node) receiveBatch(packets [][]byte) ([]bool, error) {
	n.batches++
	tx := n.router.BeginTxn(binary.BigEndian.AppendUint64(nil, n.batches), len(packets))
	passed, panics := make([]bool, len(packets)), make([]error, len(packets))
	var all sync.WaitGroup
	for i, packet := range packets {
		all.Go(func() {
			panics[i] = trial.Catch(func() {
				var received onion.OnionPacket
				passed[i] = received.Decode(bytes.NewReader(packet)) == nil &&
					tx.ProcessOnionPacket(uint16(i), &received, n.associated, 0, n.mode()...) == nil
			})
		})
	}
	all.Wait()
	processed, replays, err := tx.Commit()
	if err = errors.Join(err, errors.Join(panics...)); err != nil {
		return nil, err
	}
	for i := range packets {
		if passed[i] = passed[i] && !replays.Contains(uint16(i)); passed[i] {
			out, err := n.outcome(&processed[i])
			if passed[i] = out.Kind != scheme.Drop; err != nil {
				return nil, err
			}
		}
	}
	return passed, nil
}
