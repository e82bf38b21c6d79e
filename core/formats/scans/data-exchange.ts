import { range } from '../../base/numbers'
import { findVariable, millimetresOf, type Variable } from '../arrays/variables'
import { inDegrees } from './angle-list'
import type { Reading } from './assemble'
import { checkAngleCount, meanFrame, viewsOf } from './views'

/** Sizes at the sample. The detector's own pixel size is of no use without the optics' magnification. */
const PIXEL_SIZES = ['detector/actual_pixel_size_x', 'detection_system/objective/resolution', 'objective/resolution']

function pixelSizeOf(variables: readonly Variable[]): [number, number] | undefined {
  for (const path of PIXEL_SIZES) {
    const size = millimetresOf(findVariable(variables, `measurement/instrument/${path}`)) ?? 0
    if (size > 0) return [size, size]
  }
  return undefined
}

function anglesOf(theta: Variable | undefined, count: number, name: string, warnings: string[]): number[] {
  if (!theta) {
    warnings.push(`${name} has no angles, so its ${count} views were taken to run evenly from 0° to 180°.`)
    return range(count).map((view) => (180 * view) / (count - 1))
  }
  return inDegrees(theta.numbers(), theta.units, name, warnings)
}

/** The Data Exchange layout of HDF5, which synchrotrons write: a parallel beam. */
export async function readDataExchange(variables: readonly Variable[], name: string): Promise<Reading | undefined> {
  const part = (key: string) => findVariable(variables, `exchange/${key}`)
  const data = part('data')
  if (!data) return undefined
  const warnings: string[] = []
  const views = await viewsOf(await data.array())
  const angles = anglesOf(part('theta'), views.count, name, warnings)
  checkAngleCount(angles, views, 'Its "theta"')
  const frame = async (key: string) => {
    const stack = part(key)
    return stack && !stack.shape.includes(0)
      ? meanFrame({ ...(await stack.array()), name: `"${key}"` }, views)
      : undefined
  }
  return {
    geometry: { type: 'parallel', pixelSize: pixelSizeOf(variables) },
    channels: [
      {
        ...views,
        kind: 'counts',
        angles,
        electronicNoise: 0,
        flat: await frame('data_white'),
        dark: await frame('data_dark'),
      },
    ],
    warnings,
  }
}
