package region

var Knobs = map[string]float64{}

func Tune(name string, value float64) float64 {
	if v, ok := Knobs[name]; ok {
		return v
	}
	return value
}
