import { InputError } from '../../core/base/errors'
import { typedNumber } from '../../core/base/typed-number'
import type { Beam, Filter, Table } from '../../core/physics/beam'
import { countsPhotons } from '../../core/physics/beam-spectrum'
import { DEFAULT_ANODE_ANGLE, type Anode } from '../../core/physics/tube'

export interface LayerForm {
  material: string
  mm: string
}

/** A beam as it is typed. Tables come from files, and are kept as they are. */
export interface BeamForm {
  kVp: string
  anode: Anode
  anodeAngle: string
  spectrum?: Table
  filters: LayerForm[]
  bowtieMaterial: string
  bowtie?: Table
  detector: NonNullable<Beam['detector']>
  /** No material means an ideal detector. */
  scintillator: LayerForm
  window: [string, string]
  response?: Table
  waterCurve?: Table
}

const nameOf = ({ material, density }: Pick<Filter, 'material' | 'density'>) =>
  density ? `${material}@${density}` : material

const layerForm = (layer: Filter): LayerForm => ({ material: nameOf(layer), mm: String(Number(layer.mm.toFixed(4))) })

export function formOf(beam: Beam): BeamForm {
  const {
    kVp = 120,
    anode = 'W',
    anodeAngle = DEFAULT_ANODE_ANGLE,
    spectrum,
    filters = [],
    bowtie,
    scintillator,
    window,
    response,
  } = beam
  return {
    ...{ kVp: String(kVp), anode, anodeAngle: String(anodeAngle), spectrum, response },
    waterCurve: beam.waterCurve,
    filters: filters.map(layerForm),
    bowtieMaterial: bowtie ? nameOf(bowtie) : 'Al',
    bowtie: bowtie?.profile,
    detector: countsPhotons(beam) ? 'photon-counting' : 'energy-integrating',
    scintillator: scintillator ? layerForm(scintillator) : { material: '', mm: '0.6' },
    window: [String(window?.[0] ?? ''), String(window?.[1] ?? '')],
  }
}

/** `what` names the field, should it be refused. */
export function numberIn(text: string, what: string): number {
  const value = typedNumber(text)
  if (Number.isNaN(value)) throw new InputError(`${what} must be a number, such as 2.5.`)
  return value
}

export function beamOf(form: BeamForm): Beam {
  const { spectrum, anode, detector, response } = form
  const layerOf = ({ material, mm }: LayerForm, what: string): Filter => ({
    material: material.trim(),
    mm: numberIn(mm, `The thickness of ${what}`),
  })
  const windowed = detector === 'photon-counting' && form.window.some((edge) => edge.trim() !== '')
  return {
    ...(spectrum
      ? { spectrum }
      : {
          kVp: numberIn(form.kVp, 'The tube voltage'),
          anode,
          anodeAngle: numberIn(form.anodeAngle, 'The anode angle'),
        }),
    filters: form.filters.map((layer, index) => layerOf(layer, `filter ${index + 1}`)),
    bowtie: form.bowtie && { material: form.bowtieMaterial.trim(), profile: form.bowtie },
    detector,
    scintillator: form.scintillator.material.trim() === '' ? undefined : layerOf(form.scintillator, 'the scintillator'),
    window: windowed
      ? [numberIn(form.window[0], 'The window’s lower edge'), numberIn(form.window[1], 'The window’s upper edge')]
      : undefined,
    response,
    waterCurve: form.waterCurve,
  }
}
