import { InputError, NeedsSetUp } from '../../base/errors'
import { sameName } from '../../base/names'
import type { Beam } from '../../physics/beam'
import { signalSpectrum } from '../../physics/beam-spectrum'
import { findMaterial } from '../../physics/materials'
import { ANODES } from '../../physics/tube'
import { findVariable, millimetresIn, type Variable } from '../arrays/variables'
import type { Reading } from './assemble'
import { checkAngleCount, viewsOf } from './views'

type Parameter = (key: string) => Variable | undefined

/** Some numbers are stored as text. */
function numberIn(variable?: Variable): number | undefined {
  const text = variable?.text()
  return text === undefined ? variable?.numbers()[0] : parseFloat(text.replace(',', '.'))
}

/** Nothing, where the tube is not fully described: half a beam would give wrong HU. */
function beamOf(parameter: Parameter): Beam | undefined {
  try {
    const target = findMaterial(parameter('target')!.text()!).parts[0].element.symbol
    const [material, mm] = [parameter('xRayFilter')?.text(), numberIn(parameter('xRayFilterThickness'))]
    const beam: Beam = {
      kVp: numberIn(parameter('voltage')),
      anode: ANODES.find((anode) => anode === target),
      filters: material && mm ? [{ material, mm }] : [],
      detector: sameName(parameter('detectorType')?.text() ?? '', 'PCD') ? 'photon-counting' : 'energy-integrating',
    }
    signalSpectrum(beam)
    return beam.anode && beam
  } catch {
    return undefined
  }
}

/** The University of Helsinki's layout: a structure with `sinogram` and `parameters`. */
export async function readHelsinki(variables: readonly Variable[], name: string): Promise<Reading | undefined> {
  const sinogram = variables.find(
    ({ path }) => path.endsWith('/sinogram') && findVariable(variables, path.replace(/sinogram$/, 'parameters/angles')),
  )
  if (!sinogram) return undefined
  const parameter: Parameter = (key) => findVariable(variables, sinogram.path.replace(/sinogram$/, `parameters/${key}`))
  const unit = parameter('distanceUnit')?.text()?.trim() || 'mm'
  const scale = millimetresIn(unit)
  if (!scale) throw new InputError(`${name} gives its lengths in "${unit.slice(0, 20)}". Use mm, cm or m.`)
  const length = (...keys: string[]) => {
    const value = keys.map((key) => numberIn(parameter(key))).find((found) => found !== undefined)
    if (!(value !== undefined && value > 0 && value < Infinity))
      throw new InputError(`${name} gives no usable "${keys[0]}" in its parameters.`)
    return value * scale
  }
  if (sinogram.shape.length !== 2)
    throw new NeedsSetUp(`${name} holds a 3-D sinogram, whose order of axes it does not state.`)

  const angles = parameter('angles')!.numbers()
  const transposed = sinogram.shape[0] !== angles.length && sinogram.shape[1] === angles.length
  const views = await viewsOf(await sinogram.array(), transposed ? ['column', 'view'] : ['view', 'column'])
  checkAngleCount(angles, views, `The parameters of ${name}`)
  const binning = parameter('pixelSizePost') ? 1 : (numberIn(parameter('binningPost')) ?? 1)
  const pitch = length('pixelSizePost', 'pixelSize') * binning
  const beam = beamOf(parameter)
  return {
    geometry: {
      type: 'fan',
      sourceToAxis: length('distanceSourceOrigin'),
      sourceToDetector: length('distanceSourceDetector'),
      pixelSize: [pitch, pitch],
    },
    channels: [{ ...views, kind: 'line-integrals', angles, electronicNoise: 0, beam }],
    roughBeam: beam !== undefined,
    warnings: beam
      ? [
          `${name} describes the tube but not the detector, so HU and spectrum-based corrections may be far off. Values are in 1/mm unless you ask for HU or calibrate the scanner.`,
        ]
      : [],
  }
}
