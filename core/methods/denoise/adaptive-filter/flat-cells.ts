import { typicalValue } from '../../../corrections/typical-value'
import { REACH } from './framelets'

/** Pixels along the side of a cell, which is judged as a whole. */
export const CELL = 4

/** The part of an object that counts as its body, as a share of its commonest value. Lung and air lie below. */
const BODY = 0.6

export interface Cell {
  /** Its middle pixel, and that pixel's column and row. */
  readonly at: number
  readonly x: number
  readonly y: number
  /** The mean square of the steps between the cells around it, which is large near an edge. */
  readonly structure: number
}

function cellMeans(values: Float32Array, width: number, [nx, ny]: readonly number[]): Float32Array {
  const means = new Float32Array(nx * ny)
  for (let y = 0; y < ny * CELL; y++) {
    for (let i = 0, at = y * width, to = (y >> 2) * nx; i < nx; i++, at += CELL)
      means[to + i] += (values[at] + values[at + 1] + values[at + 2] + values[at + 3]) / CELL ** 2
  }
  return means
}

/** The cells of a slice in which air reads 0: those of the body, and those of the air. `level` is the body's value. */
export function cellsOf(values: Float32Array, width: number, height: number) {
  const [nx, ny] = [Math.floor(width / CELL), Math.floor(height / CELL)]
  const means = cellMeans(values, width, [nx, ny])
  const level = means.length > 0 ? typicalValue(means) : 0
  const steps = new Float32Array(means.length)
  for (let at = nx; at < means.length - nx; at++) {
    const [own, left, right, above, below] = [means[at], means[at - 1], means[at + 1], means[at - nx], means[at + nx]]
    steps[at] = (own - left) ** 2 + (own - right) ** 2 + (own - above) ** 2 + (own - below) ** 2
  }
  const [body, air]: Cell[][] = [[], []]
  const margin = Math.ceil(REACH / CELL)
  for (let j = margin; j < ny - margin; j++) {
    for (let i = margin, cell = j * nx + i; i < nx - margin; i++, cell++) {
      const kind = means[cell] > BODY * level ? body : Math.abs(means[cell]) < 0.1 * level ? air : undefined
      if (!kind) continue
      let structure = 0
      for (let row = cell - nx; row <= cell + nx; row += nx) structure += steps[row - 1] + steps[row] + steps[row + 1]
      const [x, y] = [CELL * i + 1, CELL * j + 1]
      kind.push({ at: y * width + x, x, y, structure })
    }
  }
  return { body, air, level }
}
