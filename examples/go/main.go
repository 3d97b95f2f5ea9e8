// Prints each match of a shape, such as ABBA, in standard input.
package main

// #cgo pkg-config: varmatch
// #include <varmatch.h>
import "C"

import (
	"fmt"
	"io"
	"log"
	"os"
	"unsafe"
)

func compile(shape string) *C.varmatch_pattern {
	var options C.varmatch_options
	check(C.varmatch_options_init(&options, C.sizeof_varmatch_options))
	options.syntax = C.VARMATCH_SYNTAX_SHAPE

	var pattern *C.varmatch_pattern
	var failure C.varmatch_error
	source := []byte(shape)
	if C.varmatch_compile((*C.char)(address(source)), C.size_t(len(source)), &options, &pattern, &failure) != C.VARMATCH_OK {
		log.Fatalf("at byte %d: %s", failure.offset, C.GoString(&failure.message[0]))
	}
	return pattern
}

// Starts are fetched in batches, which costs less than a call back into Go for each match.
func printMatches(pattern *C.varmatch_pattern, text []byte) {
	var starts [256]C.size_t
	var from, written, end C.size_t
	length := C.size_t(len(text))
	values := make([]C.uint64_t, C.varmatch_pattern_variable_count(pattern))
	for {
		check(C.varmatch_find_all(pattern, address(text), length, from, &starts[0], C.size_t(len(starts)), &written))
		for _, start := range starts[:written] {
			check(C.varmatch_match_at(pattern, address(text), length, start, &end,
				(*C.uint64_t)(address(values)), C.size_t(len(values))))
			fmt.Printf("%d:", start)
			for i, value := range values {
				fmt.Printf(" %s=%c", C.GoString(C.varmatch_pattern_variable_name(pattern, C.size_t(i))), value)
			}
			fmt.Println()
			from = start + 1
		}
		if int(written) < len(starts) {
			return
		}
	}
}

func address[T any](items []T) unsafe.Pointer {
	if len(items) == 0 {
		return nil
	}
	return unsafe.Pointer(&items[0])
}

func check(status C.varmatch_status) {
	if status != C.VARMATCH_OK {
		log.Fatal(C.GoString(C.varmatch_status_text(C.int(status))))
	}
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: shapes SHAPE < FILE")
	}
	pattern := compile(os.Args[1])
	defer C.varmatch_pattern_free(pattern)
	text, err := io.ReadAll(os.Stdin)
	if err != nil {
		log.Fatal(err)
	}
	printMatches(pattern, text)
}
