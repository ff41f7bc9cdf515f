package simd

// Go's own runtime needs NEON, so every arm64 processor that gets here has it.
var available = []ISA{Off, NEON}
