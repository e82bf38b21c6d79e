import { extremes } from '../../base/numbers'
import type { Variable } from '../arrays/variables'

// A beamline's own NeXus file has the parts of NXtomo, but names them after its cameras and motors.

const ROTATION = /theta|angle|omega|(?<![a-z])(rot|phi)/i
/** Where a motor was told to go, as against where it was. */
const DEMANDED = /(?<![a-z])(set|demand|target)/i

/** The one stack of images that has a frame for each key. Links to it count as the same. */
export function stackFor(inEntry: readonly Variable[], frames: number): Variable | undefined {
  const stacks = inEntry.filter(({ shape }) => shape.length === 3 && shape[0] === frames && shape[2] > 1)
  return stacks.every(({ shape }) => String(shape) === String(stacks[0].shape)) ? stacks.at(0) : undefined
}

/** Of the motors that are named like a rotation and were logged for each frame or view, the one that turned most. */
export function rotationFor(inEntry: readonly Variable[], counts: readonly number[]): Variable | undefined {
  const turned = inEntry
    .filter(({ path, shape }) => shape.length === 1 && counts.includes(shape[0]) && ROTATION.test(path))
    .map((variable) => {
      const [least, most] = extremes(variable.numbers())
      return { variable, span: most - least }
    })
    .filter(({ span }) => span > 0)
    .sort((a, b) => b.span - a.span)
  const widest = turned.filter(({ span }) => span > 0.9 * turned[0].span).map(({ variable }) => variable)
  return widest.find(({ path }) => !DEMANDED.test(path)) ?? widest.at(0)
}
