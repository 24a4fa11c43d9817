package guard

import "github.com/footfall/footfall/data"

type vec = data.Vec

// Apply holds people back from obstacles, and then moves them apart as far as the obstacles allow.
// clearance, in m, is how far apart their centres stay. With 0, only those who meet exactly head-on are moved.
func Apply(o data.Observation, forecast data.Forecast, clearance float64) {
	Walls(o, forecast)
	separate(o, forecast, clearance)
}

// ValidClearance reports whether a model may ask for a clearance: one from 0 to 2 m. A NaN is not valid.
func ValidClearance(metres float64) bool {
	const most = 2 // m
	return metres >= 0 && metres <= most
}
