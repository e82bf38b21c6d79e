import { UsageError } from '../../core/base/errors'
import type { Beam } from '../../core/physics/beam'
import { readTable } from '../files/text-files'
import { findPreset } from '../settings/presets'
import type { BeamOptions } from './beam-options'

/** The beam of a scan or a phantom, or else a preset, changed as the options say. */
export function chosenBeam(options: BeamOptions, own: Beam = {}): Beam {
  const { preset, kvp, anode, anodeAngle, filter, bowtie, detector, window, scintillator } = options
  // An energy bin keeps its window under a preset that has none.
  const bin = own.window && { window: own.window, detector: own.detector }
  const chosen = preset === undefined ? undefined : findPreset(preset).beam
  const start = chosen ? { ...chosen, ...(!chosen.window && bin) } : own
  const spectrum = options.spectrum === undefined ? undefined : readTable(options.spectrum)
  if (start.spectrum && kvp === undefined && (anode ?? anodeAngle) !== undefined) {
    throw new UsageError('This beam has an imported spectrum. To use a tube instead, give --kvp too.')
  }
  const changes = [kvp, anode, anodeAngle, filter, bowtie, detector, window, scintillator, spectrum, options.response]
  return {
    ...(spectrum || (start.spectrum && kvp === undefined)
      ? { spectrum: spectrum ?? start.spectrum }
      : { kVp: kvp ?? start.kVp, anode: anode ?? start.anode ?? 'W', anodeAngle: anodeAngle ?? start.anodeAngle }),
    filters: filter ?? start.filters,
    bowtie: bowtie ? { material: bowtie[0], profile: readTable(bowtie[1]) } : start.bowtie,
    detector: detector ?? (window ? 'photon-counting' : start.detector),
    window: window ?? start.window,
    scintillator: options.response === undefined ? (scintillator ?? start.scintillator) : undefined,
    response:
      options.response === undefined ? (scintillator ? undefined : start.response) : readTable(options.response),
    // It was measured with the rest of the preset, and holds for no other beam.
    waterCurve: changes.every((change) => change === undefined) ? start.waterCurve : undefined,
  }
}
