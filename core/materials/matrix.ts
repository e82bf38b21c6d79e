import { constant, ratioOrZero, total, type Operand, type Value } from '../formula/value'
import { range, sum } from '../numbers'

// Matrices with a row or column for each material or spectrum, and so only a few of either.

export type Matrix = readonly (readonly number[])[]

export const transposed = (matrix: Matrix): number[][] => matrix[0].map((_, j) => matrix.map((row) => row[j]))

export const applied = (matrix: Matrix, vector: readonly number[]): number[] =>
  matrix.map((row) => sum(row.map((entry, j) => entry * vector[j])))

export const product = (a: Matrix, b: Matrix): number[][] => a.map((row) => applied(transposed(b), row))

/** AᵀA */
export const gram = (matrix: Matrix): number[][] => product(transposed(matrix), matrix)

/** Gauss-Jordan with row pivoting. A singular matrix gives entries that are huge or not finite. */
export function inverse(matrix: Matrix): number[][] {
  const size = matrix.length
  const rows = matrix.map((row, i) => [...row, ...range(size).map((j) => +(i === j))])
  for (let k = 0; k < size; k++) {
    const best = range(size - k).reduce((at, i) => (Math.abs(rows[k + i][k]) > Math.abs(rows[at][k]) ? k + i : at), k)
    const pivot = rows[best].map((entry) => entry / rows[best][k])
    rows[best] = rows[k]
    rows.forEach((row, i) => (rows[i] = i === k ? pivot : row.map((entry, j) => entry - row[k] * pivot[j])))
  }
  return rows.map((row) => row.slice(size))
}

/** Takes a right-hand side to its least-squares solution. */
export const pseudoInverse = (matrix: Matrix): number[][] => product(inverse(gram(matrix)), transposed(matrix))

/** In a formula: Σ weights · values. */
export const combined = (weights: readonly Operand[], values: readonly Value[]): Value =>
  total(values.map((value, index) => value.times(weights[index])))

/** In a formula: solves a symmetric positive definite system, of which only the upper triangle is read. */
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
