package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

func readReport(t *testing.T, dir string) string {
	t.Helper()
	html, err := os.ReadFile(filepath.Join(dir, "lake", "latest", "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(html), "could not be drawn") {
		t.Error("a chart could not be drawn")
	}
	return string(html)
}

func TestReportsHaveTheirPlots(t *testing.T) {
	for example, titles := range map[string][]string{
		"life-cat-xl":           {"loss by return period", "Sensitivity to"},
		"multi-line":            {"Treaty tower", "SCR and its parts", "efficient frontier", "SCR by scenario"},
		"business-interruption": {"total gross", "by scenario"},
		"gradual-catastrophe":   {"ruin probability over time"},
		"pandemic-cover":        {"markup by scenario"},
	} {
		t.Run(example, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			tailrace(t, "init", dir, "--example", example)
			tailrace(t, "run", "--config", filepath.Join(dir, "tailrace.yaml"))
			html := readReport(t, dir)
			for _, title := range titles {
				if !strings.Contains(html, title) {
					t.Errorf("the report lacks %q", title)
				}
			}
		})
	}
}

// crowdedProject adds 500 fit groups with markup in their names, and 100 scenarios, to the starter, and moves a setting.
func crowdedProject(t *testing.T) string {
	project := quickStarter(t)
	dir, groups, limits := filepath.Dir(project), "name,year\n", []string{}
	for i := range 500 {
		groups += strings.Repeat(fmt.Sprintf("\"</text><img src=x onerror=alert(1)>%s%d\",2020\n", strings.Repeat("W", 60), i), 1+i%3)
	}
	for i := range 100 {
		limits = append(limits, fmt.Sprint(20+i))
	}
	if err := os.WriteFile(filepath.Join(dir, "groups.csv"), []byte(groups), 0o600); err != nil {
		t.Fatal(err)
	}
	tailrace(t, "run", "--config", project)
	tailrace(t, "run", "--config", project, "--var", "retention=12", "--set", "fits.fire_size.threshold=3.1", "--set", "sources.groups.path=groups.csv",
		"--set", "fits.many={model: poisson, table: groups, date: year, years: 2020, by: name}",
		"--set", "fits.few={model: poisson, table: groups, date: year, years: 2020, by: name, where: 'name endsWith \"W7\" or name endsWith \"W8\"'}",
		"--set", "simulations.fire_book.sweep={treaties.layer.limit: ["+strings.Join(limits, ",")+"]}")
	return dir
}

func TestReport(t *testing.T) {
	dir := crowdedProject(t)
	html := readReport(t, dir)
	for _, want := range []string{"Fitted tail", "Quantiles", "Mean excess", "Shape by threshold", "Yearly counts", "shape over the runs", "treaties.layer.retention", "Stage graph", "days old"} {
		if !strings.Contains(html, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
	if strings.Contains(html, "<img") || len(html) > 2<<20 {
		t.Errorf("a name became markup, or %d bytes are too many", len(html))
	}
	if again := tailrace(t, "report", "--lake", filepath.Join(dir, "lake"), "--output", "-"); again != html {
		t.Error("the tables alone give another page")
	}
	t.Run("browser", func(t *testing.T) { openInBrowser(t, "file://"+filepath.Join(dir, "lake", "latest", "report.html")) })
}

func openInBrowser(t *testing.T, address string) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs chromium")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stop := context.WithTimeout(t.Context(), 2*time.Minute)
	defer stop()
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	defer quit()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()
	var faults sync.Map
	err = chromedp.Listen(ctx, func(event any) {
		if request, ok := event.(*network.EventRequestWillBeSent); ok && !strings.HasPrefix(request.Request.URL, "data:") {
			faults.Store(request.Request.URL, true)
		} else if entry, ok := event.(*log.EventEntryAdded); ok {
			faults.Store(entry.Entry.Text, true)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, width := range []int64{360, 1280} {
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(address)); err != nil {
			t.Fatal(err)
		}
		measures, err := chromedp.Run(ctx, chromedp.Evaluate[[2]int](`document.querySelectorAll("details").forEach(d => d.open = true);
			[document.documentElement.scrollWidth - innerWidth, document.querySelectorAll("figure svg").length]`))
		overflow, charts := measures[0], measures[1]
		if err != nil || overflow > 0 || charts < 20 {
			t.Errorf("at %d px: %d px overflow, %d charts, %v", width, overflow, charts, err)
		}
	}
	if _, heard := faults.LoadAndDelete(address); !heard {
		t.Error("not even the page's own request was heard")
	}
	for fault := range faults.Range {
		t.Error(fault)
	}
}
