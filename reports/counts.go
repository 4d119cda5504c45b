package reports

import "strings"

// RowCounts accounts for a source's rows, as in "90 rows (8 rows filtered, 2 rows rejected)".
func RowCounts(kept, filtered, rejected int64) string {
	var others []string
	if filtered > 0 {
		others = append(others, Count(filtered, "row")+" filtered")
	}
	if rejected > 0 {
		others = append(others, Count(rejected, "row")+" rejected")
	}
	if others == nil {
		return Count(kept, "row")
	}
	return Count(kept, "row") + " (" + strings.Join(others, ", ") + ")"
}
