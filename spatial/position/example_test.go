package position_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/sinrsim/sinrsim/spatial/position"
)

func ExampleRead() {
	saved := "Hall 3\nNode;Y (m);X (m)\ngate;0;1,5\nroof;4,25;30\n"
	f, err := position.Read(strings.NewReader(saved), "hall.csv", position.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Summary)
	if err := f.Write(os.Stdout, "csv"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// table with semicolons; x, y from "X (m)", "Y (m)" in m; ids from "Node"; 1 row above the table skipped; decimal commas
	// id,x,y
	// gate,1.5,0
	// roof,30,4.25
}
