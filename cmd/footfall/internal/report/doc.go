// Package report presents results: it draws scenes and charts, makes tables, and writes the HTML pages.
// It scores nothing itself; package experiment does that, and fills in the types here.
//
// It makes four things:
//
//   - A [Scene] is people with their pasts, forecasts and true futures, drawn to scale.
//   - A [Film] is a page that plays a stretch of a recording with its forecasts.
//   - A [Comparison] sets parameters that were learned in training against those fitted online to each person.
//   - A [LiveComparison] shows what each level of learning adds as the live predictor watches a place.
//
// ADE, the average displacement error, is the mean distance from a forecast to the truth, and FDE, the final one,
// is that distance at the last step. A difference between two models is "real" if its paired 95% interval, from
// resampling the same people for both, excludes zero. SSA is the salp swarm algorithm, an optimiser that needs no
// gradient, and NSP is Neural Social Physics. Sizes on a figure are in points, of which an inch has 72.
//
// For the pictures, read figure.go first and then scene.go and drawing.go. For the reports, read rows.go, which
// names and explains every row, and then comparison.go, findings.go and page.go. live.go is the same for a place,
// and film.go stands alone with its script, film.js.
package report
