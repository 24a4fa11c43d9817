package checkpoints

// A reader ignores the keys that it does not know. Where it would then forecast wrongly, a later format makes it refuse the file.
const (
	// termsFormat has a program's own terms.
	termsFormat = 2
	// latestFormat has settings of nsp, energy or maxent that change how their weights are used.
	latestFormat = 3
)

// Format returns the format that Save writes: the earliest, from [Version] on, that can hold the checkpoint.
func (c *Checkpoint) Format() int {
	format := Version
	if len(c.Terms) > 0 {
		format = termsFormat
	}
	for _, m := range c.Models {
		format = max(format, m.Format)
	}
	return format
}

// RequireFormat3 marks a model's settings, until they are next set, as ones that earlier readers would misread.
//
// Deprecated: It is exported only for Footfall's own packages.
func (c *Checkpoint) RequireFormat3(model string) {
	for i := range c.Models {
		if c.Models[i].Name == model {
			c.Models[i].Format = 3
		}
	}
}
