package games

import "sync"

// each calls do for 0 to n-1 on all workers, until one returns false. It
// returns the first such index, or n. Everything before that has run, so the
// outcome does not depend on the number of workers.
func (r *run) each(n int, do func(i int) bool) int {
	var (
		mu        sync.Mutex
		next, end = 0, n
		workers   sync.WaitGroup
	)
	for range min(r.Workers, n) {
		workers.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			for next < end {
				i := next
				next++
				mu.Unlock()
				ok := do(i)
				mu.Lock()
				if !ok {
					end = min(end, i)
				}
			}
		})
	}
	workers.Wait()
	return end
}
