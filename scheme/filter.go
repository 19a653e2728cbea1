package scheme

// A Filterer is a [Scheme] whose relays can be run with their own replay filter.
// [Extras.FilterCapacity] and [Extras.FilterDropRate] say what that promises.
type Filterer interface {
	// OpenFilter starts a relay with an empty filter. Pending is as for Process.
	// Several may be open at once, even for one relay, and they share nothing.
	OpenFilter(relay Relay, pending [][]byte) (Filter, error)
}

// A Filter is a running relay. It gets one call at a time. If it is an io.Closer,
// it is closed when its session ends.
type Filter interface {
	// Receive hands the relay a burst, as it would get one in service: as a batch,
	// or on several goroutines. For each packet, it reports false if the relay
	// dropped it, for whatever reason.
	Receive(packets [][]byte) (passed []bool, err error)
}

// A Restarter is a [Filterer] whose relays keep their key when they restart.
type Restarter interface {
	// RestartFilter stops a relay that OpenFilter returned, and starts it again as in service.
	RestartFilter(Filter) error
}
