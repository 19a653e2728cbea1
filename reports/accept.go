package reports

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/file"
	"example.com/sphinxgames/internal/text/option"
)

// Accept adds the causes with these identifiers, or with none all of them, to the baseline at
// path, and records what the run covered. A fault that is there already keeps its reason.
// Each fault's stored requests go into a folder beside the file. It returns the identifiers that are new.
func (r *Report) Accept(path, reason string, ids ...string) (added []string, err error) {
	if err := r.checkAcceptable(); err != nil {
		return nil, err
	}
	b, err := readAcceptance(path)
	if err != nil {
		return nil, err
	}
	causes := r.Faults()
	var known []string
	for _, c := range causes {
		known = append(known, c.ID)
	}
	for _, id := range ids {
		if !slices.Contains(known, id) {
			return nil, option.Hinted(fmt.Sprintf("the report has no cause %q", id), "it has "+cmp.Or(list(known), "none"))
		}
	}
	stored := map[string]storedFault{}
	for _, c := range causes {
		if len(ids) > 0 && !slices.Contains(ids, c.ID) {
			continue
		}
		if !identifier.MatchString(c.ID) {
			return nil, fmt.Errorf("the report has the cause %q, which no release would name so", c.ID)
		}
		at := slices.IndexFunc(b.Faults, func(f acceptedFault) bool { return f.ID == c.ID })
		if at < 0 && strings.TrimSpace(reason) == "" {
			return nil, option.Hinted("cause "+c.ID+" needs a reason", `say why it is accepted, as in -reason "a design choice"`)
		} else if at < 0 {
			at, added = len(b.Faults), append(added, c.ID)
			b.Faults = append(b.Faults, acceptedFault{ID: c.ID, Reason: reason, What: c.Text})
		}
		b.Faults[at].widen(c)
		stored[c.ID] = storedFault{c.Finding.Example, c.Finding.Stored, c.Finding.Rare, c.Finding.Sporadic, c.Finding.Diagnosis}
	}
	b.Covered.add(r)
	return added, b.write(path, stored)
}

func (r *Report) checkAcceptable() error {
	if err := new(Report).Compare(r); err != nil {
		return err
	}
	const playAgain = "play again with -format json, and accept from that report"
	isReleased := func(s sighting) bool { return s.released }
	switch alone := *r; {
	case r.Refused != "" || r.Stopped != "":
		return option.Hinted("the run did not complete, so its faults may reach further than it shows", playAgain)
	case slices.ContainsFunc(r.sightings(), isReleased):
		return option.Hinted("the report is of an earlier release, and its findings have no codes",
			"it still serves as -baseline; or "+playAgain)
	case alone.Compare(r) == nil && alone.ExitCode() > 1:
		return option.Hinted("the run could never pass as a baseline: "+alone.Summary(), "mend that, and "+playAgain)
	}
	return nil
}

// readAcceptance starts a new baseline if there is no file. It leaves any other file alone.
func readAcceptance(path string) (*acceptance, error) {
	data, err := readText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return &acceptance{Format: acceptanceFormat, Faults: []acceptedFault{}}, nil
	} else if err != nil {
		return nil, err
	} else if !isAcceptance(data) {
		return nil, option.Hinted(path+" is not a baseline that accept has written, or is damaged", "name another file")
	}
	b, err := parseAcceptance(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return b, nil
}

// write puts the baseline last, so that it names no packets which are not there.
func (b *acceptance) write(path string, stored map[string]storedFault) error {
	if err := file.CheckWritable(path); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	for id, f := range stored {
		if err := f.write(storedPath(path, id)); err != nil {
			return err
		}
	}
	return file.WriteAtomically(path, compactLists(asciiJSON(b)))
}
