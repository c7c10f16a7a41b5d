package main

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// probe frames the report, and writes down what the browser made of it.
const probe = `<!DOCTYPE html><iframe src="report.html" width="1000" height="800"></iframe><p id="seen"></p>
<script>
onload = () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  const picture = page.querySelector("#picture svg").getBoundingClientRect();
  const inside = r => r.left >= picture.left && r.right <= picture.right && r.top >= picture.top && r.bottom <= picture.bottom;
  seen.textContent = [
    "verdicts " + all(".verdict").map(e => e.innerText),
    "injected " + all("script, img, b, [src], [href]").length,
    "named " + ["#verdicts", "#picture", "#words"].map(part => page.querySelector(part).textContent.includes("<img src=x>")),
    "clipped " + all("#picture text").filter(e => !inside(e.getBoundingClientRect())).length,
    "bars " + all(".bar").filter(e => e.getBoundingClientRect().height > 0).length,
    "overflow " + (page.documentElement.scrollWidth > 1000),
  ].join("; ");
};
</script>`

func TestReportInABrowser(t *testing.T) {
	var browser string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			browser = path
			break
		}
	}
	if browser == "" {
		t.Skip("needs Chromium")
	}
	model := strings.NewReplacer("P", `"</svg><script>p</script>"`, "A", `"<img src=x>"`, "X", `"<b>"`).
		Replace("kind zvass\ncounters X\nstart P\nfinal P\nP -> P : A / X+1\nP -> P : b / X-1\n")
	workspace(t, map[string]string{"model.zp": model, "probe.html": probe})
	expect(t, exitDone, "report model.zp -o report.html")

	// The browser's helpers may still write to the profile after it has ended, which t.TempDir would take for a fault.
	profile := must(os.MkdirTemp("", "zpump-browser-"))
	defer os.RemoveAll(profile)
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--allow-file-access-from-files", "--user-data-dir=" + profile, "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	page := url.URL{Scheme: "file", Path: filepath.ToSlash(must(filepath.Abs("probe.html")))}
	dom, err := exec.CommandContext(ctx, browser, append(args, page.String())...).Output()
	seen := regexp.MustCompile(`<p id="seen">(.*?)</p>`).FindSubmatch(dom)
	if seen == nil {
		t.Fatalf("%v\n%s", err, dom)
	}
	const want = "verdicts no,no,no,yes,exponential,0,infinite,infinite,exponential; injected 0; named true,true,true; clipped 0; bars 16; overflow false"
	if string(seen[1]) != want {
		t.Errorf("the browser sees\n%s, want\n%s", seen[1], want)
	}
}
