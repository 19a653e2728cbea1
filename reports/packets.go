package reports

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.com/sphinxgames/internal/text/file"
)

// A storedFault is a file in the folder beside a baseline: what a recheck needs of a finding, besides its mask.
type storedFault struct {
	Example   *Example        `json:"example,omitempty"`
	Stored    json.RawMessage `json:"stored,omitempty"`
	Rare      bool            `json:"rare,omitempty"`
	Sporadic  bool            `json:"sporadic,omitempty"`
	Diagnosis bool            `json:"diagnosis,omitempty"`
}

func storedPath(baseline, id string) string {
	return filepath.Join(strings.TrimSuffix(baseline, filepath.Ext(baseline))+".packets", id+".json")
}

func (s storedFault) write(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return file.WriteAtomically(path, compactLists(asciiJSON(s)))
}

// readStored leaves a fault without a file as it is. Its row is then played to recheck it.
func (f *Fault) readStored(baseline string) error {
	path := storedPath(baseline, f.ID)
	data, err := readText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	var s storedFault
	if err := json.Unmarshal(data, &s); err != nil {
		return fmt.Errorf("%s: %w", path, explainJSON(data, err))
	}
	to := &f.Finding
	to.Example, to.Stored, to.Rare, to.Sporadic, to.Diagnosis = s.Example, wholeNumbers(s.Stored), s.Rare, s.Sporadic, s.Diagnosis
	f.own[0].Diagnosis = s.Diagnosis
	return nil
}
