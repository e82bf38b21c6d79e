import { f32x4, i32, i32x4, v128, type Code, type KernelBuilder, type Local } from './assembler'
import { HEADER } from './formula-record'

/** The indices of four elements along each axis. They are counted on like an odometer, since division is slow. */
export interface Coordinates {
  readonly lanes: readonly Local[]
  /** Sets them for the task's first four elements. */
  readonly start: Code
  /** Moves them on by four. */
  readonly advance: Code
}

export function coordinatesFrom(builder: KernelBuilder, first: Code, word: (at: number) => Code): Coordinates {
  const [middle, fast] = [word(HEADER.middleSize), word(HEADER.fastSize)]
  const digitsOf = (index: Code) => [
    i32.divide(i32.divide(index, fast), middle),
    i32.remainder(i32.divide(index, fast), middle),
    i32.remainder(index, fast),
  ]
  // V8 would move a computation into the loop, where it leaves a load alone.
  const loaded = (at: number) => v128.loadSplat(i32.add(builder.job.get, i32.of(4 * at)))
  const [lanes, strides, sizes] = [0, 1, 2].map(() => [0, 1, 2].map(() => builder.vector()))
  const digits = [0, 1, 2, 3].map((lane) => digitsOf(i32.add(first, i32.of(lane))))
  const start = lanes.map((local, axis) => [
    local.set(f32x4.fromIntegers(digits.reduce((all, own, lane) => i32x4.withLane(lane)(all, own[axis]), i32x4.of(0)))),
    strides[axis].set(loaded(HEADER.strides + axis)),
    sizes[axis].set(loaded(HEADER.sizes + axis)),
  ])

  const over = builder.vector()
  const advance = [2, 1, 0].map((axis) => {
    const [lane, size] = [lanes[axis], sizes[axis].get]
    const stride = axis === 2 ? strides[axis].get : f32x4.add(strides[axis].get, v128.and(over.get, f32x4.of(1)))
    const wrap = [
      over.set(f32x4.lessEqual(size, lane.get)),
      lane.set(f32x4.subtract(lane.get, v128.and(over.get, size))),
    ]
    return [lane.set(f32x4.add(lane.get, stride)), axis > 0 ? wrap : []]
  })
  return { lanes, start, advance }
}
