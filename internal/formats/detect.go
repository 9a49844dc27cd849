package formats

func (p *parser) detect() (string, error) {
	switch {
	case p.banner != nil:
		return Market, nil
	case lettered(p.peek(0), smsLetters) != nil:
		return SMS, nil
	}
	return Triplets, nil
}
