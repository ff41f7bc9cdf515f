package protocol

// token is a message that says nothing but that it was heard.
type token struct{}

type flooder = Station[token, token]

// flood returns the handlers of a broadcast in which a station acts once, when it is informed.
func flood(onInformed func(*flooder)) Handlers[token, token] {
	inform := func(s *flooder, _ token) {
		s.Finish()
		s.Listen(false)
		onInformed(s)
	}
	return Handlers[token, token]{
		Start: func(s *flooder) {
			if s.IsSource() {
				inform(s, token{})
			}
		},
		Hear: inform,
	}
}
