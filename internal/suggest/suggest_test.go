package suggest

import "testing"

func TestHint(t *testing.T) {
	valid := []string{"loss", "date", "threshold"}
	for name, want := range map[string]string{
		"los":       `did you mean "loss"?`,
		"DATE":      `did you mean "date"?`,
		"trehshold": `did you mean "threshold"?`,
		"premium":   "choose from loss, date, threshold",
	} {
		if got := Hint(name, valid); got != want {
			t.Errorf("Hint(%q) = %q, want %q", name, got, want)
		}
	}
}
