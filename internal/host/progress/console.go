// Package progress shows what a long run is doing, and records where its time went.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	patience = time.Second // runs that end sooner show nothing
	refresh  = 100 * time.Millisecond
	echo     = len("^C") // which the terminal prints after the status
)

// Console keeps a status line at the bottom of a terminal, below everything else that is printed.
type Console struct {
	mu      sync.Mutex
	screen  io.Writer // set once the status line is due
	shown   int       // columns of the status line now on the screen
	midLine bool      // other output has started a line, which must not be overwritten
	stopped bool
}

// Show starts to show status on w after a second, if w is a terminal. Call stop before the program ends.
// The text must have one column a character.
func (c *Console) Show(w io.Writer, status func() string) (stop func()) {
	timer := time.AfterFunc(patience, func() {
		f, ok := w.(*os.File)
		if !ok || !term.IsTerminal(int(f.Fd())) {
			return
		}
		for {
			columns, _, err := term.GetSize(int(f.Fd()))
			if err != nil || columns <= 0 {
				columns = 80
			}
			if !c.draw(w, status(), columns) {
				return
			}
			time.Sleep(refresh)
		}
	})
	return func() {
		timer.Stop()
		c.mu.Lock()
		defer c.mu.Unlock()
		c.erase()
		c.stopped = true
	}
}

// draw replaces the status line, and reports whether it is still wanted.
// It uses no escape sequence, so that it works on every terminal.
func (c *Console) draw(screen io.Writer, status string, columns int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.stopped && !c.midLine {
		line := []rune(status)
		line = line[:min(len(line), max(0, columns-1-echo))]
		fmt.Fprintf(screen, "\r%-*s", c.shown, string(line))
		c.screen, c.shown = screen, len(line)
	}
	return !c.stopped
}

func (c *Console) erase() {
	if c.shown > 0 {
		fmt.Fprintf(c.screen, "\r%s\r", strings.Repeat(" ", c.shown+echo))
		c.shown = 0
	}
}

// Writer returns a writer to w that makes room for what it writes, if w is a terminal.
func (c *Console) Writer(w io.Writer) io.Writer {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return above{c, w}
	}
	return w
}

type above struct {
	console *Console
	w       io.Writer
}

func (a above) Write(p []byte) (int, error) {
	a.console.mu.Lock()
	defer a.console.mu.Unlock()
	a.console.erase()
	if len(p) > 0 {
		a.console.midLine = p[len(p)-1] != '\n'
	}
	return a.w.Write(p)
}

// Bar draws done out of total in a fixed width.
func Bar(done, total int) string {
	const width = 24
	full := width * done / max(total, 1)
	return fmt.Sprintf("[%s%s] %d/%d", strings.Repeat("#", full), strings.Repeat("-", width-full), done, total)
}
