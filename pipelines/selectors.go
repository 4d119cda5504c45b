package pipelines

// Selectors returns the stage names and kinds that a run can select. It checks no stage, so that it
// serves while the project file is being edited.
func Selectors(settings Settings) ([]string, error) {
	root, _, err := read(settings)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, key := range []string{"sources", "transforms", "fits", "simulations"} {
		section := root.Get(key)
		if section == nil {
			continue
		}
		for _, e := range section.Entries {
			if validName.MatchString(e.Key) {
				names = append(names, e.Key)
			}
		}
	}
	return append(names, kinds...), nil
}
