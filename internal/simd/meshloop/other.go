//go:build !amd64 && !arm64

package meshloop

var assembly map[string]Loops
