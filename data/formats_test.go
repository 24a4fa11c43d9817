package data

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/footfall/footfall/internal/testkit"
)

// boxes gives a format the step, the id, and the left, top, right, bottom, width and height
// in px of a box at 0.05 m each.
func boxes(format string) string {
	return walkers(func(step, id int, x, y float64) string {
		width := 10.0
		height := 30 + float64(step)
		return fmt.Sprintf(format+"%.0[9]s", step, id, 20*x-width/2, 20*y-height, 20*x+width/2, 20*y, width, height, "")
	})
}

// timed gives a format the id, x and y, and then what a function makes of the time, which starts 4 s before a midnight.
func timed(format string, stamp func(time.Time) string) string {
	start := time.Date(2024, 3, 14, 23, 59, 56, 0, time.UTC)
	return walkers(func(step, id int, x, y float64) string {
		return fmt.Sprintf(format, id, x, y, stamp(start.Add(time.Duration(step)*400*time.Millisecond)))
	})
}

func as(layout string) func(time.Time) string {
	return func(t time.Time) string { return t.Format(layout) }
}

// byStep gives a function each step's seconds, and the three walkers' positions.
func byStep(line func(seconds float64, at [3]Vec) string) (text string) {
	for step := range 25 {
		x := 0.5 * float64(step)
		text += line(0.4*float64(step), [3]Vec{{x, 0}, {x, 2.25}, {x, 4.5}}) + "\n"
	}
	return text
}

// meaning is a file of the walkers that could be misread, with the words of the one note that it should get, if any.
type meaning struct {
	text    string
	options Options
	note    string
}

var inPixels = Options{Unit: "0.05", FPS: 2.5}

func headedMeanings() map[string]meaning {
	rowNumber := 0
	nanoseconds := func(t time.Time) string { return fmt.Sprint(t.UnixNano()) }
	return map[string]meaning{
		"units in words": {
			text: "#framerate: 2.5\n#ID frame x[in cm] y [in cm] z[in cm]\n" +
				scaled("%[2]d %[1]d %[3]g %[4]g 170", 100),
		},
		"rate with an exponent, and another": {
			text: "# from take_50fps.trc\n# framerate: 0.25e+01 fps\n# other: 30 fps\n# id frame x/m y/m\n" +
				scaled("%[2]d %[1]d %[3]g %[4]g", 1),
		},
		"y is up": {
			text: "time,id,x,y,z\n" + formatted("%.1[5]f,%[2]d,%[3]g,1.6%[2]d,%[4]g"),
			note: `"y" hardly changes`,
		},
		"z is up":     {text: "time,id,x,y,z\n" + formatted("%.1[5]f,%[2]d,%[3]g,%[4]g,1.%[2]d")},
		"estimates":   {text: "id,frame,label,x_est,y_est,vx_est\n" + formatted("%[2]d,%[1]d,ped,%[3]g,%[4]g,0")},
		"body's size": {text: "frame,id,x,y,width,height\n" + formatted("%d,%d,%g,%g,0.5,1.7")},
		"corner box": {
			text:    "frame,id,x,y,w,h\n" + boxes("%d,%d,%g,%g,%[7]g,%[8]g"),
			options: inPixels,
			note:    "top left of a box",
		},
		"centred box": {
			text:    "frame,track_id,x_center,y_center,width,height\n" + scaled("%d,%d,%g,%g,10,0", 20),
			options: Options{Unit: "0.05", FPS: 2.5},
		},
		"supervision": {
			text: "x_min,y_min,x_max,y_max,tracker_id,frame\n" +
				boxes("%[3]g,%[4]g,%[5]g,%[6]g,%[2]d,%[1]d") + "0,0,9,9,,3\n",
			options: inPixels,
			note:    "no id",
		},
		"box, no world": {
			text:    "frame,id,bb_left,bb_top,bb_width,bb_height,x,y\n" + boxes("%d,%d,%g,%g,%[7]g,%[8]g,-1,-1"),
			options: inPixels,
		},
		"box by place": {
			text:    boxes("%[3]g %[4]g %[5]g %[6]g %[2]d %[1]d"),
			options: Options{Unit: "0.05", FPS: 2.5, Columns: "left,top,right,bottom,id,frame"},
		},
		"row numbers": {text: "id,time,tag_id,x,y\n" + walkers(func(step, id int, x, y float64) string {
			rowNumber++
			return fmt.Sprintf("%d,%.1f,T%d,%g,%g", rowNumber, 0.4*float64(step), id, x, y)
		}), note: `no value of "id" comes twice`},
		"an id by another name": {
			text: "time,badge_id,x,y\n" + formatted("%.1[5]f,%[2]d,%[3]g,%[4]g"),
			note: `told apart by "badge_id"`,
		},
		"frames of one's own": {text: "frame,time,id,x,y\n" + walkers(func(step, id int, x, y float64) string {
			return fmt.Sprintf("%d,%.1f,%d,%g,%g", step+7*id, 0.4*float64(step), id, x, y)
		}), note: "no frame number"},
		"date and time": {text: "id,x,y,date,time\n" + timed("%d,%g,%g,%s", as("2006-01-02,15:04:05.0"))},
		"time of day":   {text: "id,x,y,time\n" + timed("%d,%g,%g,%s", as("15:04:05.0"))},
		"two own names": {
			text:    "id,x,y,Tag,Uhr\n" + timed("%d,%g,%g,%s", as("2006-01-02,15:04:05.0")),
			options: Options{Columns: "date=Tag,time=Uhr"},
		},
		"ROS's frame name": {text: "time,frame_id,track_id,x,y\n" + formatted("%.1[5]f,map,%[2]d,%[3]g,%[4]g")},
		"rostopic": {
			text: "%time,field.header.seq,field.header.frame_id,field.track_id," +
				"field.pose.position.x,field.pose.position.y," +
				"field.header.stamp,field.pose.orientation.x\n" +
				timed("1700000000000000000,1,map,%d,%g,%g,%s,0", nanoseconds),
		},
		"seconds and nanoseconds": {
			text: "id,/p/pose/position/x,/p/pose/position/y,/p/header/stamp/sec,/p/header/stamp/nanosec\n" +
				timed("%d,%g,%g,%s", func(t time.Time) string { return fmt.Sprint(t.Unix(), ",", t.Nanosecond()) }),
		},
		"Vadere": {
			text: "pedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1 endY-PID1\n" +
				formatted("%[2]d %.1[5]f 0 %[3]g %[4]g 0 0"),
		},
		"one scene": {text: "scene_id,frame,id,x,y\n" + formatted("7,%d,%d,%g,%g")},
		"a chosen scene": {
			text:    "run,frame,id,x,y\n" + formatted("a,%d,%d,%g,%g") + formatted("b,%d,%d,%[4]g,%[3]g"),
			options: Options{Scene: "a"},
		},
	}
}

func headerlessMeanings() map[string]meaning {
	car := "0 9 Car 0 0 0 1 1 2 2 1 1 4 5 1.6 5 0\n0 -1 DontCare -1 -1 -10 1 1 2 2 -1000 -1000 -1000 -10 -1 -1 -1\n"
	unix := func(t time.Time) string { return fmt.Sprintf("%.3f", float64(t.UnixMilli())/1e3) }
	wavy := func(format string) string { // y changes too, by less than the tests can see
		return walkers(func(step, id int, x, y float64) string {
			return fmt.Sprintf(format, step, id, x, y+1e-7*float64(step))
		})
	}
	return map[string]meaning{
		"ApolloScape": {
			text:    wavy("%d %d 3 %g %g 37 0.5 0.6 1.7 0.4") + "0 9 1 5 5 37 4 2 1.5 0\n",
			options: Options{FPS: 2.5},
			note:    "only pedestrians",
		},
		"a class third": {wavy("%d %d 3 %g %g"), Options{FPS: 2.5}, "read as a class"},
		"KITTI": {
			text:    scaled("%d %d Pedestrian 0 0 0 1 1 2 2 1.7 0.6 0.8 %g 1.6 %g 0", 1) + car,
			options: Options{FPS: 2.5},
			note:    "pedestrian,Car",
		},
		"ATC in metres": {text: timed("%[4]s,%[1]d,%[2]g,%[3]g,1.25,0", unix)},
		"MOT, a class": {
			text:    boxes("%d,%d,%g,%g,%[7]g,%[8]g,0,0,-1,-1") + "1,9,0,0,9,9,0.9,2,-1,-1\n",
			options: Options{Unit: "0.05", FPS: 2.5, Classes: "person"},
		},
		"MOT, by name": {
			text:    boxes("%d,%d,%g,%g,%[7]g,%[8]g,1,1,1") + "1,9,0,0,9,9,1,3,1\n",
			options: Options{Unit: "0.05", FPS: 2.5, Classes: "Pedestrian"},
		},
		"MOT, untracked": {
			text:    boxes("%d,%d,%g,%g,%[7]g,%[8]g,0.9,-1,-1,-1") + "1,-1,0,0,9,9,0.9,-1,-1,-1\n",
			options: inPixels,
			note:    "id -1",
		},
		"MOT, the boxes": {boxes("%d,%d,%g,%g,%[7]g,%[8]g,1,%[3]g,%[4]g,0"), inPixels, "boxes in columns 3 to 6"},
		"MOT, the world": {scaled("%d,%d,5,5,40,90,1,%g,%g,0", 1), Options{FPS: 2.5}, ""},
		"ATC": {text: walkers(func(step, id int, x, y float64) string {
			return fmt.Sprintf("%.3f,%d,%g,%g,1650,1250,0,0.1", 1.35e9+0.4*float64(step), id, 1000*x, 1000*y+1e-3)
		})},
	}
}

func otherMeanings() map[string]meaning {
	edinburgh := "% Total number of trajectories in file are  3\n\n"
	for id := range 3 {
		edinburgh += fmt.Sprintf("Properties.R%d=[25 0 24];\n TRACK.R%[1]d=[", id+1)
		for step := range 25 {
			edinburgh += fmt.Sprintf("[%g %g %d];", 0.5*float64(step)/0.0247, 2.25*float64(id)/0.0247, step)
		}
		edinburgh += "[9 9 24]];\n"
	}
	return map[string]meaning{
		"Edinburgh": {edinburgh, Options{FPS: 2.5}, "repeat a frame"},
		"SUMO": {text: "<?xml version=\"1.0\"?>\n<fcd-export>\n" + byStep(func(seconds float64, at [3]Vec) string {
			text := fmt.Sprintf(
				`<timestep time="%.2f"><vehicle id="1" x="9" y="9"/><person id="rider" x="9" y="9"/>`,
				seconds,
			)
			for i, p := range at {
				text += fmt.Sprintf(`<person id="p%d" x="%g" y="%g"/>`, i+1, p.X, p.Y)
			}
			return text + "</timestep>"
		}) + "</fcd-export>", note: "person,vehicle,passenger"},
		"THÖR-MAGNI": {text: "N_BODIES,4\n" +
			"Frame,Time,Helmet_1 - 1 X,Helmet_1 - 1 Y,Helmet_1 Centroid_X,Helmet_1 Centroid_Y," +
			"Helmet_2 Centroid_X,Helmet_2 Centroid_Y,Helmet_3 Centroid_X,Helmet_3 Centroid_Y," +
			"DARKO_Robot Centroid_X,DARKO_Robot Centroid_Y,Helmet_4 Centroid_X,Helmet_4 Centroid_Y\n" +
			byStep(func(seconds float64, at [3]Vec) string {
				return fmt.Sprintf("1,%.1f,7,7,%g,0.001,%[2]g,2250,%[2]g,4500,5,5,N/A,N/A", seconds, 1000*at[0].X)
			}), note: "person,robot"},
		"a wide table, retyped": {text: "TIME, FRAME, 1 Y, 1 X, 2 X, 2 Y, 3 X, 3 Y\n" +
			byStep(func(seconds float64, at [3]Vec) string {
				return fmt.Sprintf("%.1f, 1, 0.001, %g, %[2]g, 2250, %[2]g, 4500", seconds, 1000*at[0].X)
			})},
		"THÖR": {text: "NO_OF_FRAMES\t25\nFrame\tTime\t" +
			"Helmet_1 - 1 X\tHelmet_1 - 1 Y\tHelmet_1 - 2 X\tHelmet_1 - 2 Y\t" +
			"Helmet_1 - 3 X\tHelmet_1 - 3 Y\t" +
			"Helmet_2 X\tY\tHelmet_3 X\tY\n" + byStep(func(seconds float64, at [3]Vec) string {
			return fmt.Sprintf("1\t%.1f\t%g\t50\t%[2]g\t-50\t0.000\t0.000\t%[2]g\t2250\t%[2]g\t4500",
				seconds, 1000*at[0].X)
		})},
		"Parquet": {text: asParquet()},
		"xlsx":    {text: asWorkbook()},
	}
}

func asParquet() string {
	type record struct {
		Time  time.Time `parquet:"timestamp,timestamp(microsecond)"`
		ID    string    `parquet:"track_id,dict"`
		X     float32   `parquet:"position_x"`
		Y     int64     `parquet:"position_y,decimal(2:10)"`
		Other []int32   `parquet:"other,list"`
	}
	var records []record
	walkers(func(step, id int, x, y float64) string {
		at := time.Unix(1_700_000_000, int64(step)*4e8)
		records = append(records, record{at, fmt.Sprint("a,", id), float32(x), int64(100 * y), []int32{1, 2}})
		return ""
	})
	var file bytes.Buffer
	testkit.Must(0, parquet.Write(&file, records, parquet.Compression(&parquet.Snappy)))
	return file.String()
}

func asWorkbook() string {
	book := excelize.NewFile()
	testkit.Must(0, book.SetCellValue("Sheet1", "A1", "Notes on the survey"))
	testkit.Must(book.NewSheet("tracks"))
	testkit.Must(0, book.SetSheetRow("tracks", "A1", &[]string{"time", "id", "x", "y"}))
	row := 1
	walkers(func(step, id int, x, y float64) string {
		row++
		cells := []float64{45365.5 + 0.4*float64(step)/86400, float64(id), x, y}
		testkit.Must(0, book.SetSheetRow("tracks", fmt.Sprint("A", row), &cells))
		return ""
	})
	asDate := testkit.Must(book.NewStyle(&excelize.Style{NumFmt: 22}))
	rounded := testkit.Must(book.NewStyle(&excelize.Style{NumFmt: 1}))
	testkit.Must(0, book.SetCellStyle("tracks", "A2", "A76", asDate))
	testkit.Must(0, book.SetCellStyle("tracks", "C2", "D76", rounded))
	return testkit.Must(book.WriteToBuffer()).String()
}

func TestEachFileIsReadForWhatItMeans(t *testing.T) {
	for _, group := range []map[string]meaning{headedMeanings(), headerlessMeanings(), otherMeanings()} {
		for name, m := range group {
			t.Run(name, func(t *testing.T) {
				table, err := read(t, m.text, m.options)
				testkit.Check(t, err)
				wantWalkers(t, table)
				notes := strings.Join(table.Notes, "\n")
				if len(table.Notes) > 1 || !strings.Contains(notes, m.note) || m.note == "" && notes != "" {
					t.Errorf("the notes are %q, want one with %q", notes, m.note)
				}
			})
		}
	}
}

func TestInDTakesItsRateAndClassesFromItsCompanions(t *testing.T) {
	folder := t.TempDir()
	testkit.Write(t, folder, "07_recordingMeta.csv", "recordingId,frameRate\n7,2.5\n")
	testkit.Write(t, folder, "07_tracksMeta.csv",
		"recordingId,trackId,class\n7,1,pedestrian\n7,2,pedestrian\n7,3,pedestrian\n7,4,car\n")
	testkit.Write(t, folder, "07_tracks.csv",
		"recordingId,trackId,frame,trackLifetime,xCenter,yCenter,heading,width,length\n"+
			scaled("7,%[2]d,%[1]d,0,%[3]g,%[4]g,0,0,0", 1)+"7,4,0,0,9,9,0,2,4\n")
	recordings := testkit.Must(testkit.Must(Open(folder, Options{})).Test("", StandardStep))
	testkit.Near(t, "the recordings", float64(len(recordings)), 1, 0)
	wantWalkers(t, recordings[0].Table)
}

func TestAFolderCanBeOneRecording(t *testing.T) {
	for name, c := range map[string]struct {
		file, header, row string
		options           Options
	}{
		"Grand Central": {"Annotation/00000%d.txt", "", "%[2]g\n%[3]g\n%[1]d\n", Options{Unit: "0.05"}},
		"by name":       {"p%d.csv", "frame,x,y\n", "%d,%g,%g\n", Options{Unit: "0.05", Columns: "id=@file"}},
		"by place":      {"p%d.txt", "", "%[3]g %[2]g %[1]d\n", Options{Unit: "0.05", Columns: "y,x,frame,id=@file"}},
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			for id := range 3 {
				text := c.header
				for step := range 25 {
					text += fmt.Sprintf(c.row, 10*step, 10*float64(step), 45*float64(id))
				}
				testkit.Write(t, folder, fmt.Sprintf(c.file, id+1), text)
			}
			wantWalkers(t, testkit.Must(Read(folder, c.options)))
			wantWalkers(t, testkit.Must(testkit.Must(Open(folder, c.options)).Test("", StandardStep))[0].Table)
		})
	}
}

func TestFootfallsOwnOutputsAreNoRecordings(t *testing.T) {
	folder := t.TempDir()
	tracks := testkit.Write(t, folder, "tracks.txt", plain)
	testkit.Write(t, folder, "a.curves.csv", "stage,step,loss,validation\nsampler,1,2,3\n")
	testkit.Write(t, folder, "map.xml", "<Lines/>")
	if files := testkit.Must(trackFiles(folder)); len(files) != 1 || files[0] != filepath.Clean(tracks) {
		t.Errorf("the files are %q", files)
	}
}
