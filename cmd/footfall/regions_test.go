package main

import (
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

func TestARegionInSkewedPixelsHoldsTheSameGround(t *testing.T) {
	folder := t.TempDir()
	options := data.Options{Homography: testkit.Write(t, folder, "H.txt", "0.02 0.01 3\n0 -0.05 1\n0 0 1\n")}
	tracks := testkit.Must(data.Read(testkit.Write(t, folder, "t.csv", "time,id,x,y\n0,a,0,0\n0.4,a,20,0\n"), options))
	region := data.Region{Centre: data.Vec{X: 4, Y: 2}, Along: 2, Across: 0.7, Angle: 0.6}
	inPixels := inFileUnit(region, tracks)
	for angle := 0.0; angle < 6.3; angle += 0.3 {
		edge := func(share float64) data.Vec { return tracks.ToFileUnit(region.At(data.Heading(angle).Scale(share))) }
		if !inPixels.Contains(edge(0.99)) || inPixels.Contains(edge(1.01)) {
			t.Errorf("at %.1f rad, %+v has another edge", angle, inPixels)
		}
	}
}
