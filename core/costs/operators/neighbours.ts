import type { Field, Offset } from '../../device/formula/inputs'
import type { Value } from '../../device/formula/value'
import { perAxis } from '../../geometry/vector'

export const opposite = ([x, y, z]: Offset): Offset => [-x, -y, -z]

export const alongAxis = (axis: number, step: number): Offset => perAxis((other) => (other === axis ? step : 0))

/** A voxel and the eight around it in its slice, `step` voxels apart, row by row. */
export const blockOfNine = (image: Field, step = 1): Value[] =>
  [-step, 0, step].flatMap((y) => [-step, 0, step].map((x) => image.neighbour([x, y, 0])))
