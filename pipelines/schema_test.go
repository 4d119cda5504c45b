package pipelines

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tailrace/tailrace/internal/config"
)

func TestSchemaHasEverySimulationKey(t *testing.T) {
	for _, model := range simulationSchema(config.NewDescriber()).AllOf {
		require.Subset(t, slices.Collect(maps.Keys(model.Then.Properties)), simulationKeys)
	}
}
