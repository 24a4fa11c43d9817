package stream

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
)

const maxLine = 16 << 20

// line is one line of the input that is not blank, or the failure that ends the input.
type line struct {
	number  int
	text    []byte
	tooLong bool
	failure error
}

// readLines reads on a goroutine of its own, so that a server which waits for a line can still be stopped.
// If it reads ahead, the channel holds the lines that are waiting.
func readLines(ctx context.Context, input io.Reader, ahead bool) <-chan line {
	const mostWaiting = 256
	lines := make(chan line)
	if ahead {
		lines = make(chan line, mostWaiting)
	}
	send := func(l line) {
		select {
		case lines <- l:
		case <-ctx.Done():
		}
	}
	go func() {
		defer close(lines)
		reader := bufio.NewReaderSize(input, maxLine)
		for number := 1; ctx.Err() == nil; number++ {
			next, err := readLine(reader)
			next.number = number
			if next.tooLong || len(next.text) > 0 {
				send(next)
			}
			if err != nil && !errors.Is(err, io.EOF) {
				send(line{failure: err})
			}
			if err != nil {
				return
			}
		}
	}()
	return lines
}

func readLine(reader *bufio.Reader) (l line, err error) {
	text, err := reader.ReadSlice('\n')
	for errors.Is(err, bufio.ErrBufferFull) {
		l.tooLong = true
		text, err = reader.ReadSlice('\n')
	}
	l.text = bytes.Clone(bytes.Trim(text, " \t\r\n\ufeff"))
	return l, err
}
