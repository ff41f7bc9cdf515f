//go:build !amd64 && !arm64

package sumloop

var assembly map[variant]Loops
