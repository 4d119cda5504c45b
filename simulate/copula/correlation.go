package copula

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// rounding is how far an entry or an eigenvalue may miss its exact value.
const rounding = 1e-12

// squareRoot returns the symmetric A with A·A = the correlation matrix, row after row. Unlike
// Cholesky's factor, it exists for a singular matrix too.
func squareRoot(correlation [][]float64, size int) ([]float64, error) {
	matrix, err := correlationMatrix(correlation, size)
	if err != nil {
		return nil, err
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, true) {
		return nil, errors.New("correlation: its eigenvalues cannot be found; round the entries")
	}
	values, zero := eigen.Values(nil), rounding*float64(size)
	if values[0] < -zero {
		return nil, fmt.Errorf("correlation: is not positive semi-definite (its smallest eigenvalue is %.3g), so no %d lines can have these correlations together; move them towards 0",
			values[0], size)
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	root := make([]float64, size*size)
	for k, value := range values {
		if value <= zero {
			continue
		}
		for i := range root {
			root[i] += math.Sqrt(value) * vectors.At(i/size, k) * vectors.At(i%size, k)
		}
	}
	return root, nil
}

// correlationMatrix checks the shape and the entries, and spreads a single number over all pairs.
func correlationMatrix(rows [][]float64, size int) (*mat.SymDense, error) {
	single := len(rows) == 1 && len(rows[0]) == 1
	if !single && len(rows) != size {
		return nil, fmt.Errorf("correlation: has %d rows for %d lines; give a row for each, or one number for all pairs", len(rows), size)
	}
	for i, row := range rows {
		if !single && len(row) != size {
			return nil, fmt.Errorf("correlation: row %d has %d entries for %d lines; give a square matrix, or one number for all pairs", i+1, len(row), size)
		}
		for _, x := range row {
			if !(math.Abs(x) <= 1) {
				return nil, fmt.Errorf("correlation: must be from -1 to 1, not %g", x)
			}
		}
	}
	matrix := mat.NewSymDense(size, nil)
	for i := range size {
		if !single && rows[i][i] < 1-rounding {
			return nil, fmt.Errorf("correlation: the diagonal must be 1, but row %d has %g there", i+1, rows[i][i])
		}
		matrix.SetSym(i, i, 1)
		for j := range i {
			switch {
			case single:
				matrix.SetSym(i, j, rows[0][0])
			case math.Abs(rows[i][j]-rows[j][i]) > rounding:
				return nil, fmt.Errorf("correlation: is not symmetric: row %d, column %d is %g, but row %d, column %d is %g; make them equal",
					j+1, i+1, rows[j][i], i+1, j+1, rows[i][j])
			default:
				matrix.SetSym(i, j, rows[i][j])
			}
		}
	}
	return matrix, nil
}
