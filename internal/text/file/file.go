// Package file writes reports so that none is ever half written.
package file

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// resolve follows links, and reports whether the path is a device or a pipe,
// which must be written to and not replaced.
func resolve(path string) (target string, existing fs.FileInfo, special bool) {
	existing, err := os.Stat(path)
	if err != nil {
		return path, nil, false
	}
	if !existing.Mode().IsRegular() {
		return path, existing, true
	}
	if target, err = filepath.EvalSymlinks(path); err != nil {
		target = path
	}
	return target, existing, false
}

func createBeside(path string) (*os.File, error) {
	file, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".gamerunner-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, pathErr.Err // the temporary name would only confuse
	}
	return file, err
}

// CheckWritable says why WriteAtomically would fail, as far as that can be known before.
func CheckWritable(path string) error {
	if _, err := os.Stat(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return errors.Unwrap(err)
	}
	target, existing, special := resolve(path)
	switch {
	case special && existing.IsDir():
		return errors.New("it is a folder")
	case special:
		return nil
	}
	file, err := createBeside(target)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// WriteAtomically leaves either the old file or the whole new one.
func WriteAtomically(path string, data []byte) error {
	target, existing, special := resolve(path)
	if special {
		return os.WriteFile(path, data, 0o666)
	}
	file, err := createBeside(target)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(data)
	if existing != nil {
		err = errors.Join(err, file.Chmod(existing.Mode().Perm()))
	}
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), target)
}
