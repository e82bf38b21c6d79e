import { constant, ratioOrZero, total, Value, type Operand } from '../../device/formula/value'

// Linear algebra on the few values that belong to one voxel or ray, as parts of formulas.

/** Σ weights · values. */
export const combined = (weights: readonly Operand[], values: readonly Value[]): Value =>
  total(values.map((value, index) => value.times(weights[index])))

/** Solves a symmetric positive definite system, of which only the upper triangle is read. */
export function solveSymmetric(matrix: readonly (readonly Operand[])[], right: readonly Operand[]): Value[] {
  const rows = matrix.map((row, i) => [...row, right[i]].map(constant))
  const size = rows.length
  for (let k = 0; k < size; k++) {
    for (let i = k + 1; i < size; i++) {
      const factor = ratioOrZero(rows[k][i], rows[k][k])
      for (let j = i; j <= size; j++) rows[i][j] = rows[i][j].minus(factor.times(rows[k][j]))
    }
  }
  const solution: Value[] = []
  for (let k = size - 1; k >= 0; k--) {
    solution.unshift(ratioOrZero(rows[k][size].minus(combined(rows[k].slice(k + 1), solution)), rows[k][k]))
  }
  return solution
}

export const squaredLength = (vector: readonly Value[]): Value => total(vector.map((entry) => entry.squared()))
