package schemetest

// A Gate is a fault that a baseline accepts, and others that it must fail. They are words for [Flawed].
type Gate struct {
	Game, Adversary, Accepted string
	Others                    []string
}

// Gates are played through each way to use a baseline. In each, a guess at likeness would go wrong.
var Gates = map[string]Gate{
	"a second encoding": {"tlu", "", "group=x25519", []string{"group=x25519 mac=8"}},
	"one keystream":     {"failures", "", "failures=one-keystream", []string{"failures=unwrapped"}},
	"two bytes of a view": {"", "learned", "frame in-reply-view",
		[]string{"frame ones-at-exit", "frame in-reply-view ones-at-exit"}},
	"zero padding":     {"sti", "", "frame padding=zero", []string{"frame in-payload", "frame padding=zero in-payload"}},
	"a short MAC":      {"", "header-integrity", "frame mac=8", []string{"frame open=40", "frame mac=8 open=40"}},
	"a trusted length": {"", "seal", "bug=trusted-length", nil},
	"a stream cipher":  {"", "sweep", "payload=stream", []string{"bug=unchecked-reply", "payload=stream mac=8"}},
}
