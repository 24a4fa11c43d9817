package stream

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
)

// maxLine, in bytes, bounds the memory that one line can take. The message in parse quotes it.
const maxLine = 16 << 20

// line is one line of the input that is not blank, or the failure that ends the input.
type line struct {
	number  int    // from 1, counting blank lines too
	text    []byte // without the blanks or the byte-order mark at its ends
	tooLong bool   // whether it was past maxLine; text is then only its end
	failure error
}

// readLines reads on a goroutine of its own, so that a server which waits for a line can still be stopped.
// If it reads ahead, the channel holds the lines that are waiting. Otherwise it hands them over one at a time.
func readLines(ctx context.Context, input io.Reader, ahead bool) <-chan line {
	const mostWaiting = 256 // lines; with so many unanswered, reading pauses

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

// readLine reads to the end of a line even if that is too long, so that the next one starts in the right place.
func readLine(reader *bufio.Reader) (l line, err error) {
	text, err := reader.ReadSlice('\n')
	for errors.Is(err, bufio.ErrBufferFull) {
		l.tooLong = true
		text, err = reader.ReadSlice('\n')
	}
	l.text = bytes.Clone(bytes.Trim(text, " \t\r\n\ufeff"))
	return l, err
}
