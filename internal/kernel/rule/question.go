package rule

// Question is what a round asks of each listener. The zero value asks whom it hears.
type Question struct {
	Asks  Asks
	Least int // for Level: the least one that counts as an answer, from 1 on
}

// Asks is a kind of question. An answer is an int32, and None where the listener has none.
type Asks int

const (
	// Who is answered by the slot of the sender that is heard.
	Who Asks = iota
	// Whether is Who, but any answer other than None will do for any sender.
	Whether
	// Level is answered by the total received power, in whole decibels over the noise.
	Level
)

// None is the answer of a listener that hears nobody, or whose level is below the least.
const None = -1

// Query is a round's question as it is put to one listener.
type Query struct {
	Question
	Draw    float64 // the listener's, under fading
	Senders int     // how many the whole round has, which bounds the reference's rounding
}
