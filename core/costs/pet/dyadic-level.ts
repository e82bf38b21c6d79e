import { range } from '../../base/numbers'
import { voxelIndex, type Field } from '../../device/formula/inputs'
import { constant, floor, select, total, type Value } from '../../device/formula/value'
import type { Grid } from '../../geometry/grid'
import { perAxis, type Vec3 } from '../../geometry/vector'
import { alongAxis, opposite } from '../operators/neighbours'

/** Cells grow to 32 voxels a side. Larger ones would hardly lower the noise, and each level costs a volume. */
const MAX_LEVELS = 5

/** Cells of one size, each stored at its first voxel, and how they halve. The parts of formulas. */
export class DyadicLevel {
  private readonly corners: Vec3[]

  constructor(
    private readonly size: Vec3,
    /** The children's side, which is 0 along an axis too short to halve again. */
    private readonly half: Vec3,
    /** Cells wrap around the grid's edges; otherwise the edges cut them short. */
    private readonly circular: boolean,
    /** The cells' side. */
    private readonly side: Vec3,
  ) {
    this.corners = range(8)
      .filter((corner) => half.every((step, axis) => step > 0 || !((corner >> axis) & 1)))
      .map((corner) => perAxis((axis) => ((corner >> axis) & 1) * half[axis]))
  }

  /** The share of partitions in which a cell of the top level starts at the voxel at hand. */
  static share(top: DyadicLevel | undefined): Value {
    if (!top) return constant(1)
    const { side, circular } = top
    if (circular) return constant(1 / (side[0] * side[1] * side[2]))
    const indices = [voxelIndex.x(), voxelIndex.y(), voxelIndex.z()]
    return total(indices.map((at, axis) => at.minus(floor(at.over(side[axis])).times(side[axis])))).below(0.5)
  }

  children(field: Field): Value[] {
    return this.corners.map((corner) => this.at(field, corner))
  }

  /** The cells of this level that have the child at hand. */
  parents(field: Field): Value[] {
    return this.corners.map((corner) => this.at(field, opposite(corner)))
  }

  private at(field: Field, offset: Vec3, axis = 0): Value {
    if (!this.circular || axis === 3) return field.neighbour(offset, 0)
    const step = offset[axis]
    if (step === 0) return this.at(field, offset, axis + 1)
    const wrapped = perAxis((k) => (k === axis ? step - Math.sign(step) * this.size[axis] : offset[k]))
    const isInside = field.has(alongAxis(axis, step))
    return select(isInside, this.at(field, offset, axis + 1), this.at(field, wrapped, axis + 1))
  }
}

/** From cells of two voxels a side upwards. A circular cell must not overlap itself, so it fits inside the grid. */
export function dyadicLevels({ size }: Grid, circular: boolean): DyadicLevel[] {
  const depths = size.map((count) => Math.min((circular ? Math.floor : Math.ceil)(Math.log2(count)), MAX_LEVELS))
  return range(Math.max(...depths)).map((level) => {
    const half = perAxis((axis) => (level < depths[axis] ? 2 ** level : 0))
    return new DyadicLevel(
      size,
      half,
      circular,
      perAxis((axis) => 2 ** Math.min(level + 1, depths[axis])),
    )
  })
}
