package wholefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
)

// Read reads about size bytes, and no more than limit, and unpacks them if they are gzipped.
func Read(r io.Reader, size int64, limit int) ([]byte, error) {
	content, err := readUpTo(r, size, limit)
	if err != nil || !bytes.HasPrefix(content, []byte{0x1f, 0x8b}) {
		return content, err
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(content))
	if err == nil {
		// The last four bytes state the size, which is believed as far as it is likely.
		const likelyRatio = 32
		stated := int64(binary.LittleEndian.Uint32(content[len(content)-4:]))
		content, err = readUpTo(unpacked, min(stated, likelyRatio*int64(len(content)), int64(limit)), limit)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the compressed file is cut off")
	}
	return content, err
}

func readUpTo(r io.Reader, size int64, limit int) ([]byte, error) {
	tooLarge := fmt.Errorf("it holds more than %d bytes, the limit on the file size", limit)
	if size > int64(limit) {
		return nil, tooLarge
	}
	buffer := bytes.NewBuffer(make([]byte, 0, max(size, 0)+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(r, int64(limit))); err != nil {
		return nil, err
	}
	// One byte more tells a file of just that size from a larger one.
	if n, err := io.ReadFull(r, make([]byte, 1)); n > 0 {
		return nil, tooLarge
	} else if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return buffer.Bytes(), nil
}
