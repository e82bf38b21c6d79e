import { range } from '../numbers'

// Small dense matrices, in float64 on the host.

export type Matrix = readonly (readonly number[])[]

export const transposed = (matrix: Matrix): number[][] => matrix[0].map((_, j) => matrix.map((row) => row[j]))

export function innerProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0
  for (let i = 0; i < a.length; i++) total += a[i] * b[i]
  return total
}

export const identity = (size: number): number[][] => range(size).map((i) => range(size).map((j) => +(i === j)))

export const columnLengths = (matrix: Matrix): number[] => transposed(matrix).map((column) => Math.hypot(...column))

export const applied = (matrix: Matrix, vector: readonly number[]): number[] =>
  matrix.map((row) => innerProduct(row, vector))

export const product = (a: Matrix, b: Matrix): number[][] => a.map((row) => applied(transposed(b), row))

/** AᵀA */
export const gram = (matrix: Matrix): number[][] => product(transposed(matrix), matrix)

/** AᵀA, were each column of A of length 1. */
export function unitGram(matrix: Matrix): number[][] {
  const lengths = columnLengths(matrix)
  return gram(matrix.map((row) => row.map((entry, j) => entry / lengths[j])))
}

/** Gauss-Jordan with row pivoting. A singular matrix gives entries that are huge or not finite. */
export function inverse(matrix: Matrix): number[][] {
  const size = matrix.length
  const rows = identity(size).map((unit, i) => [...matrix[i], ...unit])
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

/** Gauss-Jordan on rows that end in the right-hand side. The matrix is positive definite, so it needs no pivoting. */
export function solvePositiveDefinite(rows: number[][]): number[] {
  rows.forEach((pivot, k) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[k] / pivot[k]
      row.forEach((_, j) => (row[j] -= factor * pivot[j]))
    }
  })
  return rows.map((row, k) => row[rows.length] / row[k])
}
