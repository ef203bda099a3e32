package model

// Applied returns the names of the reformulations that were used for p.
func Applied(p *Problem) map[string]bool {
	names := map[string]bool{}
	for a := range p.Labels.(*labelBook).applied {
		names[string(a.method)] = true
	}
	return names
}
