// Theory holds the kernel against the closed forms for Poisson fields of senders. It writes the shares
// of listeners that hear to shares.csv, and draws them in shares.svg.
package main

import (
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/sinrsim/sinrsim/internal/files/outfile"
)

func main() {
	stations := flag.Int("n", 1<<20, "stations in each field")
	fields := flag.Int("fields", 20, "independent fields for each point")
	seed := flag.Uint64("seed", 1, "fixes the fields and the fading")
	out := flag.String("out", "results/theory", "the `folder` to write to")
	log.SetFlags(0)
	if flag.Parse(); *stations < 1000 || *fields < 2 {
		log.Fatal("theory needs 1000 stations and 2 fields at least")
	}
	if err := os.MkdirAll(*out, 0o777); err != nil {
		log.Fatal(err)
	}
	points, err := measure(*stations, *fields, *seed)
	if err == nil {
		err = outfile.Write(filepath.Join(*out, "shares.csv"), func(w io.Writer) error { return writeTable(w, points) })
	}
	if err == nil {
		err = outfile.Write(filepath.Join(*out, "shares.svg"), func(w io.Writer) error { return drawFigure(w, points) })
	}
	if err != nil {
		log.Fatal(err)
	}
	inside := 0
	for _, p := range points {
		if p.share-p.margin <= p.onTorus && p.onTorus <= p.share+p.margin {
			inside++
		}
	}
	fmt.Printf("%d of %d intervals of 95%% hold their closed form\n", inside, len(points))
}

func writeTable(w io.Writer, points []point) error {
	rows := [][]string{{"curve", "senders_in_range", "beta_db", "share", "low", "high", "on_torus", "in_plane"}}
	for _, p := range points {
		f := p.curve.field(p.x)
		row := []string{p.curve.name, fmt.Sprintf("%.4g", f.inRange()), fmt.Sprint(f.betaDB)}
		for _, x := range []float64{p.share, p.share - p.margin, p.share + p.margin, p.onTorus, p.curve.closedForm(f, 0)} {
			row = append(row, fmt.Sprintf("%.5f", x))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}
