import { UsageError } from '../../core/base/errors'
import { rounded, sum } from '../../core/base/numbers'
import type { ScannerCalibration } from '../../core/engine/calibrate-scanner'
import type { Beam } from '../../core/physics/beam'
import {
  beamIsKnown,
  beamSpectrum,
  beamWarnings,
  effectiveEnergy,
  spectrumStages,
  waterMuOf,
} from '../../core/physics/beam-spectrum'
import { fitHalfValueLayer } from '../../core/physics/fit-filtration'
import { halfValueLayer, meanEnergy, normalised } from '../../core/physics/spectrum'
import { DEFAULT_ANODE_ANGLE } from '../../core/physics/tube'
import { savePreset, findPreset } from '../settings/presets'
import { waterFacts, fitText, savedText } from '../shared/calibration-wording'
import { chosenBeam } from './chosen-beam'
import type { SpectrumOptions } from './spectrum'
import { warn } from './warn'

type Outcome = { readonly beam: Beam } & Partial<ScannerCalibration>

async function settledBeam(options: SpectrumOptions): Promise<Outcome> {
  if (options.fitWater !== undefined) {
    const { calibrateFrom } = await import('../engine/calibrate-from')
    const kVp = options.kvp ?? (options.preset === undefined ? undefined : findPreset(options.preset).beam.kVp)
    return calibrateFrom(options.fitWater, kVp, (own) => chosenBeam(options, own))
  }
  const beam = chosenBeam(options)
  if (!beamIsKnown(beam)) throw new UsageError('Give the tube voltage with --kvp, or else --spectrum or --preset.')
  return options.fitHvl === undefined ? { beam } : fitHalfValueLayer(beam, options.fitHvl)
}

function aligned(table: string[][]): string[] {
  const width = Math.max(...table.map(([label]) => label.length))
  return table.map(([label, ...cells]) => label.padEnd(width) + cells.map((cell) => cell.padStart(18)).join(''))
}

function waterTable({ before, after }: NonNullable<Outcome['water']>): string {
  const cells = waterFacts(before).map(({ label, value }, row) => [label, value, waterFacts(after)[row].value])
  return aligned([['', 'Before', 'After'], ...cells]).join('\n')
}

function describe({ beam, addedAl, phantom, bowtieFrom, water }: Outcome): string {
  const stages = spectrumStages(beam)
  const table = [
    ['', 'Photons left', 'Mean energy', 'Half-value layer'],
    ...stages.map((stage) => [
      stage.label,
      `${rounded((100 * sum(stage.fluence)) / sum(stages[0].fluence), 3)}%`,
      `${meanEnergy(stage).toFixed(1)} keV`,
      `${halfValueLayer(stage).toFixed(2)} mm Al`,
    ]),
  ]
  return [
    !beam.spectrum && `${beam.kVp} kV, ${beam.anode} anode at ${beam.anodeAngle ?? DEFAULT_ANODE_ANGLE} degrees`,
    ...aligned(table),
    `At the detector: ${effectiveEnergy(beam).toFixed(1)} keV, where water attenuates ${rounded(waterMuOf(beam))} /mm.`,
    phantom && fitText({ phantom, bowtieFrom, beam }).join('\n'),
    addedAl !== undefined &&
      `The fit ${addedAl < 0 ? 'removed' : 'added'} ${Math.abs(addedAl).toFixed(2)} mm of aluminium.`,
    water && waterTable(water),
  ]
    .filter(Boolean)
    .join('\n')
}

function asJson({ beam, addedAl, phantom, misfit, bowtieFrom, water }: Outcome, warnings: readonly string[]): string {
  const spectrum = beamSpectrum(beam)
  const [before, after] = [water?.before, water?.after].map((image) => image && { ...image, slice: undefined })
  return JSON.stringify({
    meanEnergy: meanEnergy(spectrum),
    halfValueLayerAl: halfValueLayer(spectrum),
    effectiveEnergy: effectiveEnergy(beam),
    waterMu: waterMuOf(beam),
    fit: addedAl === undefined ? undefined : { addedAl, phantom, misfit, bowtieFrom, before, after },
    warnings,
    beam,
    energies: [...spectrum.energies],
    fluence: [...normalised(spectrum.fluence)],
  })
}

export async function runSpectrum(options: SpectrumOptions): Promise<void> {
  const outcome = await settledBeam(options)
  const warnings = [...beamWarnings(outcome.beam), ...(outcome.warnings ?? [])]
  const text = options.json ? asJson(outcome, warnings) : describe(outcome)
  if (options.save !== undefined) {
    savePreset(options.save, outcome.beam, outcome.scanner)
    console.error(savedText(options.save, outcome.scanner))
  }
  warn(warnings)
  console.log(text)
}
