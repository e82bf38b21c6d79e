import { leanShare, type Body } from '../../core/formats/dicom-in/suv/lean-mass'
import { scaleOf, type Finished, type Layer } from './layers'

export interface PetChoice {
  /** Body-weight SUV where it is absent. */
  unit?: 'SUV' | 'SUL' | 'stored'
  /** For what the header lacks. */
  height?: number
  sex?: Body['sex']
}

const USUAL_SUV = { low: 0, high: 5 }

export const bodyFor = ({ result: { body, settings } }: Finished, { height, sex }: PetChoice): Body => ({
  weight: body?.weight ?? (Number(settings.weight) || undefined),
  height: height ?? body?.height,
  sex: sex ?? body?.sex,
})

/** A PET layer in the chosen unit, as far as its header allows. Any other layer is given back as it is. */
export function inPetUnit(layer: Layer, job: Finished, choice: PetChoice): Layer {
  const [{ voxels }] = layer.source.terms
  const converts = choice.unit !== 'stored' && job.result.maps[voxels.map].asSuv !== undefined
  if (layer.kind !== 'activity' || (layer.unit !== 'SUV' && !converts)) return layer
  const lean = choice.unit === 'SUL' ? leanShare(bodyFor(job, choice)) : undefined
  const unit = lean ? 'SUL' : 'SUV'
  const terms = [{ voxels: { ...voxels, suv: converts || undefined }, weight: lean ?? 1 }]
  return {
    ...layer,
    unit,
    scale: scaleOf(job.result.maps[voxels.map], unit),
    range: USUAL_SUV,
    source: { terms, offset: 0 },
  }
}
