package position

import (
	"bytes"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// mote holds the settings of a <mote> as text.
type mote struct {
	place int
	at    [3][]byte
	id    []byte
}

type cooja struct {
	*reading
	mote    mote
	class   []byte // the Java class that the open <interface_config> starts with
	content []byte // the text since the last tag
}

// readCooja takes the motes' positions and ids. A simulation also holds build commands and scripts,
// which are only skipped.
func (rd *reading) readCooja(in *text.Input) error {
	rd.kind, rd.axes, rd.unit, rd.idSource = "Cooja simulation", "x, y, z of the motes", "m", "the mote ids"
	data, err := in.All("XML", text.MaxInMemory) // the limit bounds the longest piece of text that the decoder holds
	if err != nil {
		return err
	}
	if err := text.WalkXML(bytes.NewReader(data), (&cooja{reading: rd}).visit); err != nil {
		return err
	}
	if n := rd.stations.ids.len(); n > 0 && n < rd.stations.len() {
		rd.dropIDs("are missing for some motes")
	}
	return nil
}

func (c *cooja) visit(token xml.Token, path []string, line int) error {
	if len(path) == 0 {
		return nil
	}
	if path[0] != "simconf" {
		return text.Errorf(line, "this XML starts with %s, but a Cooja simulation starts with <simconf>; export the positions as CSV or GeoJSON", text.Quote(path[0]))
	}
	if len(path) == 2 && path[1] == "plugin" {
		if data, ok := token.(xml.CharData); ok && bytes.Contains(data, []byte("Mobility")) {
			c.warn("the movement of the Mobility plugin is ignored; stations stay at their initial positions")
		}
	}
	if len(path) < 3 || path[1] != "simulation" { // plugins have <mote> elements too
		return nil
	}
	name, parent := path[len(path)-1], path[len(path)-2]
	isMote := name == "mote" && (parent == "simulation" || parent == "motetype")
	inConfig := parent == "interface_config" && slices.Contains(path, "mote")
	switch token := token.(type) {
	case xml.CharData:
		c.content = append(room.Grow(c.content, len(token)), token...)
	case xml.StartElement:
		if inConfig && len(c.class) == 0 {
			c.class = append(c.class, text.Trim(c.content)...)
		}
		c.content = c.content[:0]
		switch {
		case isMote:
			c.mote = mote{place: line}
		case name == "interface_config":
			c.class = c.class[:0]
		case inConfig && name == "pos":
			for _, attribute := range token.Attr {
				c.setAxis(attribute.Name.Local, []byte(attribute.Value), line)
			}
		}
	case xml.EndElement:
		value := text.Trim(c.content)
		c.content = c.content[:0]
		switch {
		case isMote:
			return c.addMote()
		case inConfig && name == "id" && bytes.HasSuffix(c.class, []byte("ID")):
			c.mote.id = bytes.Clone(value)
		case inConfig:
			c.setAxis(name, bytes.Clone(value), line)
		case name == "transmitting_range":
			if x, err := number.Plain(value); err == nil {
				c.notes = room.Append(c.notes, "its radio range, for --range, is "+string(appendFloat(nil, x)))
			}
		}
	}
	return nil
}

func (c *cooja) setAxis(name string, value []byte, line int) {
	if a := strings.Index("xyz", name); len(name) == 1 && a >= 0 && bytes.HasSuffix(c.class, []byte("Position")) {
		if c.mote.at[a] = value; a == 0 {
			c.mote.place = line
		}
	}
}

func (c *cooja) addMote() error {
	m := c.mote
	switch x, y := len(m.at[0]) > 0, len(m.at[1]) > 0; {
	case !x && !y:
		return c.stations.skip(m.place)
	case !x || !y:
		return text.Errorf(m.place, "the mote has only one of x and y")
	}
	if len(m.at[2]) == 0 {
		m.at[2] = []byte("0") // Cooja leaves out a z of 0
	}
	at, err := plainNumbers(nil, m.place, m.at[:]...)
	if err == nil {
		err = c.add(m.place, at)
	}
	if err != nil || len(m.id) == 0 {
		return err
	}
	return c.addID(m.place, m.id)
}
