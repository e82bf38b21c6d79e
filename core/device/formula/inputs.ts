import type { Shape } from '../../geometry/grid'
import { clamp, constant, floor, min, select, Value, valueOfNode, type Operand } from './value'

/** A step in voxels along x, y and z. */
export type Offset = readonly [number, number, number]

const coordinate = (axis: number): Value => valueOfNode({ op: 'coordinate', axis })

/** The indices of the voxel at hand. */
export const voxelIndex = { x: () => coordinate(1), y: () => coordinate(0), z: () => coordinate(2) }

/** The indices of the ray at hand. `view` counts within the array, and `row` along +z. */
export const rayIndex = { view: () => coordinate(0), column: () => coordinate(1), row: () => coordinate(2) }

/** An array as a formula sees it: the element at hand and, in a volume, its neighbours. */
export class Field extends Value {
  constructor(
    private readonly slot: number,
    private readonly shape: Shape,
  ) {
    super(valueOfNode({ op: 'element', slot, shift: 0 }).id)
  }

  /** 1 where the volume has a voxel at this offset, else 0. */
  has([dx, dy, dz]: Offset): Value {
    const tests = [dy, dx, dz].flatMap((step, axis) => {
      if (step === 0) return []
      return step < 0 ? coordinate(axis).atLeast(-step) : coordinate(axis).below(this.shape[axis] - step)
    })
    return tests.length === 0 ? constant(1) : tests.reduce((all, test) => all.times(test))
  }

  /** The voxel at this offset. Past the edge it is `outside`: by default the voxel itself, so differences vanish. */
  neighbour(offset: Offset, outside: Operand = this): Value {
    const [dx, dy, dz] = offset
    if ([dy, dx, dz].some((step, axis) => Math.abs(step) >= this.shape[axis])) return constant(outside)
    const shift = (dy * this.shape[1] + dx) * this.shape[2] + dz
    return select(this.has(offset), valueOfNode({ op: 'element', slot: this.slot, shift }), outside)
  }
}

/** A table as a formula sees it. */
export class Lookup {
  constructor(
    private readonly slot: number,
    readonly length: number,
  ) {}

  /** `index` is a whole number. One that depends only on loop counters and scalars is the fastest. */
  at(index: Operand): Value {
    return valueOfNode({ op: 'lookup', slot: this.slot, args: [constant(index).id] })
  }

  /** Linear between entries, and constant past the ends. */
  interpolate(position: Value): Value {
    const inside = clamp(position, 0, this.length - 1)
    const index = min(floor(inside), Math.max(this.length - 2, 0))
    const first = this.at(index)
    return first.plus(this.at(index.plus(1)).minus(first).times(inside.minus(index)))
  }
}
