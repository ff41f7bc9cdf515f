package text

import (
	"bufio"
	"compress/gzip"
	"io"
)

type counter struct {
	io.Reader
	bytes, limit uint64 // without a limit if that is 0
}

func (c *counter) Read(p []byte) (int, error) {
	if c.limit > 0 && c.bytes > c.limit {
		return 0, Errorf(0, "more than the limit of %d GiB comes through the pipe; give a file", c.limit>>30)
	}
	n, err := c.Reader.Read(p)
	c.bytes += uint64(n)
	return n, err
}

// unpacker holds a gzip stream to the limits.
type unpacker struct{ packed, unpacked counter }

func gunzip(r io.Reader) (*bufio.Reader, error) {
	u := &unpacker{packed: counter{Reader: r}}
	stream, err := gzip.NewReader(&u.packed)
	if err != nil {
		return nil, damagedGzip(err)
	}
	u.unpacked.Reader = stream
	return bufio.NewReaderSize(u, 64<<10), nil
}

func (u *unpacker) Read(p []byte) (int, error) {
	if err := CheckUnpacked(u.packed.bytes, u.unpacked.bytes, maxStreamed); err != nil {
		return 0, err
	}
	n, err := u.unpacked.Read(p)
	if err != nil && err != io.EOF {
		err = damagedGzip(err)
	}
	return n, err
}

func damagedGzip(err error) error { return Errorf(0, "the gzip data is damaged or cut short: %v", err) }
