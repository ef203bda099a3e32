package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// journalVersion is the version of the format of a journal's lines.
const journalVersion = 1

// Journal is a JSON Lines file of observations that only grows.
type Journal struct {
	file *os.File
	// Observations holds what the file holds.
	Observations []Observation
}

// ReadJournal returns the observations in a journal.
func ReadJournal(path string) ([]Observation, error) {
	observations, _, err := readJournal(path)
	return observations, err
}

// readJournal also returns the length of the file's whole lines. A last line
// without its newline was cut short by an interruption, and does not count.
func readJournal(path string) (observations []Observation, length int64, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, 0, err
	}
	data = data[:bytes.LastIndexByte(data, '\n')+1]
	number := 0
	for line := range bytes.Lines(data) {
		if number++; len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		var o Observation
		if err := json.Unmarshal(line, &o); err != nil {
			return nil, 0, fmt.Errorf("%s:%d: %w", path, number, err)
		}
		if o.Version != journalVersion {
			return nil, 0, fmt.Errorf("%s:%d: format version %d, but this program reads version %d", path, number, o.Version, journalVersion)
		}
		observations = append(observations, o)
	}
	return observations, int64(len(data)), nil
}

// OpenJournal opens a journal for appending, and creates it if need be.
func OpenJournal(path string) (*Journal, error) {
	observations, length, err := readJournal(path)
	if err == nil {
		err = os.Truncate(path, length)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return nil, err
	}
	return &Journal{file: file, Observations: observations}, nil
}

// Append adds an observation as one line.
func (j *Journal) Append(o Observation) error {
	o.Version = journalVersion
	line, err := json.Marshal(o)
	if err != nil {
		return err
	}
	if _, err := j.file.Write(append(line, '\n')); err != nil {
		return err
	}
	j.Observations = append(j.Observations, o)
	return nil
}

// Close closes the file.
func (j *Journal) Close() error { return j.file.Close() }
