package eval

import "github.com/footfall/footfall/data"

// Result is a predictor's scores. Distances are in Unit, and shares and rates are 0 to 1.
type Result struct {
	// The first fields say what was scored, and mostly repeat the [Settings].
	Protocol    Protocol `json:"protocol"`
	Observed    int      `json:"observed"`
	Horizon     int      `json:"horizon"`
	StepSeconds float64  `json:"step_seconds"`
	Oracle      Oracle   `json:"oracle,omitempty"`
	Noise       float64  `json:"noise,omitempty"`
	SocialGAN   bool     `json:"social_gan_filter,omitempty"`
	Windows     int      `json:"windows"`
	People      int      `json:"people"`
	Samples     int      `json:"samples"`
	Unit        string   `json:"unit"` // m, or px for the Stanford Drone Dataset

	// ADE and FDE are the mean and the final distance from the truth, each of a window's own best sample.
	ADE float64 `json:"ade"`
	FDE float64 `json:"fde"`
	// The intervals hold 95% of bootstrap replicates over people.
	ADEInterval [2]float64 `json:"ade_interval"`
	FDEInterval [2]float64 `json:"fde_interval"`
	// DrawnADE and DrawnFDE are what as many draws by weight would score, on average.
	// They are nil if all weights are equal, and under the rolling protocol.
	DrawnADE *float64 `json:"drawn_ade,omitempty"`
	DrawnFDE *float64 `json:"drawn_fde,omitempty"`

	// JADE and JFDE are the joint errors of Weng et al. (2023):
	// one sample for everyone in a frame, averaged over frames.
	JADE float64 `json:"jade"`
	JFDE float64 `json:"jfde"`
	// That paper's collision rates are the share of a frame's people who come within 0.2 m of another, averaged over
	// frames: as a mean over the samples, in the sample that gives JADE, and in the truth.
	CRMean  float64 `json:"cr_mean"`
	CRJADE  float64 `json:"cr_jade"`
	TruthCR float64 `json:"truth_cr"`
	// KDENLL is the negative log-likelihood, per m², of Trajectron++. It is the mean of KDEWindows windows, those
	// whose samples never lie all on one line, and is nil if there are none.
	KDENLL     *float64 `json:"kde_nll,omitempty"`
	KDEWindows int      `json:"kde_nll_windows,omitempty"`

	// Footfall's own joint errors take one sample for everyone in a frame, and are averaged over windows.
	JointADE float64 `json:"joint_ade"`
	JointFDE float64 `json:"joint_fde"`
	// CollisionRate, Footfall's own, is the share of pairs of scored people who come within 0.4 m,
	// averaged over samples.
	CollisionRate      float64 `json:"collision_rate"`
	TruthCollisionRate float64 `json:"truth_collision_rate"`
	// These are the shares of forecast and of true positions that lie on obstacles. Both are nil without a map.
	OnObstacles      *float64 `json:"on_obstacles,omitempty"`
	TruthOnObstacles *float64 `json:"truth_on_obstacles,omitempty"`
	// For a predictor with regions: the share of true positions inside them,
	// the same at the last step, and that step's mean area. They are nil for any other predictor.
	Coverage      *float64 `json:"coverage,omitempty"`
	FinalCoverage *float64 `json:"final_coverage,omitempty"`
	FinalArea     *float64 `json:"final_area,omitempty"`
	// LogLikelihood, Footfall's own, is by weighted kernel density, per m², and is nil for fewer than 3 samples.
	LogLikelihood *float64 `json:"log_likelihood,omitempty"`

	// ByStep is the mean error at each step, of each window's sample with the best ADE.
	ByStep []float64 `json:"error_by_step"`
	// ByDensity divides the windows by how crowded they are. A [Mean] has none.
	ByDensity []Band `json:"by_density,omitempty"`
	// ByPeriod divides them by how long the place had been watched, under the live protocol. A [Mean] has none.
	ByPeriod []Period `json:"by_period,omitempty"`

	// ByWindow has every window's errors, by recording and then by time. A [Mean] has none.
	ByWindow []WindowError `json:"-"`
	// Milliseconds is the mean time to forecast a frame, while other frames keep the other cores busy.
	Milliseconds float64 `json:"-"`
	// Replicates are the bootstrap's ADEs, and then its FDEs. Results on the same windows
	// resample the same people, so their replicates can be subtracted.
	Replicates [2][]float64 `json:"-"`
}

// WindowError is one person's best errors at one frame, in the result's unit.
type WindowError struct {
	Recording *data.Recording
	Time      float64 // of the present, in the ticks of the recording's table
	ID        string
	ADE, FDE  float64
}

// Band is the windows at which a person has at least Density others for each m² within 1 m,
// and fewer than the next band's.
type Band struct {
	Density float64 `json:"density"`
	Windows int     `json:"windows"`
	ADE     float64 `json:"ade"`
}
