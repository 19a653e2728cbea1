package shape

import (
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
)

// Stored is all of the layer but its packet.
func (l Layer) Stored() lab.Stored {
	return lab.Stored{Layer: &lab.StoredLayer{Route: l.Onion.Route, Hop: l.Hop, Contents: int(l.Onion.Shape.Contents)}}
}

// Restore walks a stored layer's packet to the end of its path. A loss says that it is not of this format.
func Restore(k *lab.Kit, stored *lab.StoredLayer, packet []byte) (Layer, *trial.Loss) {
	walk := stored.Walk(k, stored.Hop, stored.At(stored.Hop).End(), packet)
	of := Of(len(stored.Path), len(stored.Back)).With(Contents(stored.Contents))
	return Layer{walk.Steps[0], &Onion{walk, of, lab.Challenge(stored.Choice), stored.Hop + 1}}, walk.Loss(k.Sizes)
}
