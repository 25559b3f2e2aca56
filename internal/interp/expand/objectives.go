package expand

// This file expands all of a model's objectives, where several are to count.

// addObjectives follows the instance's own, which it leaves as it is. No revision keeps these.
func (b *builder) addObjectives() {
	if !b.everyObjective && !b.m.AsksForSeveral() {
		return
	}
	own := b.Instance.Objective
	for e, at := range b.m.Objectives {
		ranked := e.Ranked(at)
		b.expandObjective(e, at)
		ranked.Objective = b.Instance.Objective
		b.Objectives = append(b.Objectives, ranked)
	}
	b.Instance.Objective = own
}

func (p *Expander) wantsEveryObjective() bool { return p.EveryObjective != nil && p.EveryObjective() }
