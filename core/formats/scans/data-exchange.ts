import { degrees, extremes, range } from '../../numbers'
import { findVariable, type Variable } from '../arrays/variables'
import type { ScanDraft } from './assemble'
import { checkAngleCount, meanFrame, viewsOf } from './views'

const MILLIMETRES: Record<string, number | undefined> = {
  m: 1000,
  cm: 10,
  mm: 1,
  um: 1e-3,
  μm: 1e-3,
  micron: 1e-3,
  microns: 1e-3,
  nm: 1e-6,
}

/** Sizes at the sample. The detector's own pixel size is of no use without the optics' magnification. */
const PIXEL_SIZES = ['detector/actual_pixel_size_x', 'detection_system/objective/resolution', 'objective/resolution']

function pixelSizeOf(variables: readonly Variable[]): [number, number] | undefined {
  for (const path of PIXEL_SIZES) {
    const variable = findVariable(variables, `measurement/instrument/${path}`)
    const size =
      (variable?.numbers()[0] ?? 0) * (MILLIMETRES[variable?.units?.normalize('NFKC').toLowerCase() ?? ''] ?? 0)
    if (size > 0) return [size, size]
  }
  return undefined
}

function anglesOf(theta: Variable | undefined, count: number, name: string, warnings: string[]): number[] {
  if (!theta) {
    warnings.push(`${name} has no angles, so its ${count} views were taken to run evenly from 0° to 180°.`)
    return range(count).map((view) => (180 * view) / (count - 1))
  }
  const given = theta.numbers()
  const [lowest, highest] = extremes(given)
  const guessed = !theta.units && highest - lowest <= 2 * Math.PI + 0.1
  if (guessed) warnings.push(`The angles of ${name} have no unit and span under 6.4, so they were read as radians.`)
  return guessed || /^rad/i.test(theta.units ?? '') ? given.map(degrees) : given
}

/** The Data Exchange layout of HDF5, which synchrotrons write: a parallel beam. */
export async function readDataExchange(
  variables: readonly Variable[],
  name: string,
): Promise<Omit<ScanDraft, 'name'> | undefined> {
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
