package program

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
)

// A Folder is a temporary one, in which one program at a time runs. It must be closed.
type Folder struct {
	path    string
	process *os.Process    // that runs in it, or nil; guarded by folders
	running sync.WaitGroup // waits for that process
}

// folders tracks the open folders. Whatever makes a file or a process holds
// the lock, so that nothing appears behind the back of Abandon.
var folders = struct {
	sync.Mutex
	open map[*Folder]bool
}{open: map[*Folder]bool{}}

// Abandon kills every program and removes every folder. A process calls it just before it
// exits. Any later use of this package blocks, so that the killing is not reported as a failure.
func Abandon() {
	folders.Lock()
	for f := range folders.open {
		if f.process != nil {
			_ = kill(f.process) // it may just have ended
			f.running.Wait()
		}
		_ = os.RemoveAll(f.path) // there is no one left to tell
	}
}

// NewFolder makes a folder that only this user can enter.
func NewFolder() (*Folder, error) {
	parent, err := filepath.Abs(os.TempDir())
	if err != nil {
		return nil, noRoom(err)
	}
	folders.Lock()
	defer folders.Unlock()
	path, err := os.MkdirTemp(parent, "denoise-*")
	if err != nil {
		return nil, noRoom(err)
	}
	f := &Folder{path: path}
	folders.open[f] = true
	return f, nil
}

func noRoom(err error) error {
	return fmt.Errorf("making a temporary file: %w; set TMPDIR to a folder with room", err)
}

// Close removes the folder and all in it.
func (f *Folder) Close() {
	folders.Lock()
	defer folders.Unlock()
	_ = os.RemoveAll(f.path) // the work does not depend on it
	delete(folders.open, f)
}

// Write makes a file of what fill writes.
func (f *Folder) Write(name string, fill func(io.Writer) error) error {
	folders.Lock()
	file, err := os.Create(f.Path(name))
	folders.Unlock()
	if err != nil {
		return noRoom(err)
	}
	buffered := bufio.NewWriter(file)
	fillErr := fill(buffered)
	// Flush repeats the error of any write, which tells a full disk from a failure of fill's own.
	err = errors.Join(buffered.Flush(), file.Close())
	if err != nil {
		return noRoom(err)
	}
	return fillErr
}

// Path returns the absolute name of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.path, name) }

// Open opens a file that a program has made.
func (f *Folder) Open(name string) (*os.File, error) { return os.Open(f.Path(name)) }

// await is cmd.Run, but lets Abandon find the process.
func (f *Folder) await(cmd *exec.Cmd) error {
	folders.Lock()
	err := cmd.Start()
	f.process = cmd.Process
	f.running.Add(1)
	folders.Unlock()

	if err == nil {
		err = cmd.Wait()
	}
	f.running.Done()

	folders.Lock()
	f.process = nil
	folders.Unlock()
	return err
}
