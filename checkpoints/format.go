package checkpoints

// Version is the format that Save writes, unless the checkpoint needs a later one; see [Checkpoint.Format].
const Version = 1

// A reader ignores the keys that it does not know. Where it would then forecast wrongly, the file is given a later
// format, which makes that reader refuse it. The numbers are written in the file, and each format can hold all that
// the earlier ones can.
const (
	// termsFormat adds a program's own terms.
	termsFormat = 2
	// usageFormat adds settings of nsp, energy or maxent that change how their weights are used.
	usageFormat = 3

	// latestFormat is the newest that this build reads.
	latestFormat = usageFormat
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

// RequireFormat3 marks a model's settings as ones that readers of earlier formats would misread.
// The mark lasts until the settings are next set.
//
// Deprecated: It is exported only for Footfall's own packages.
func (c *Checkpoint) RequireFormat3(model string) {
	for i := range c.Models {
		if c.Models[i].Name == model {
			c.Models[i].Format = usageFormat
		}
	}
}
