import { UsageError } from '../../core/base/errors'
import { rounded, sum } from '../../core/base/numbers'
import { fitWaterPhantom, type WaterFit } from '../../core/corrections/fit-water'
import type { Beam } from '../../core/physics/beam'
import {
  beamIsKnown,
  beamSpectrum,
  beamWarnings,
  effectiveEnergy,
  spectrumStages,
  waterMuOf,
} from '../../core/physics/beam-spectrum'
import { fitHalfValueLayer, type FiltrationFit } from '../../core/physics/fit-filtration'
import { halfValueLayer, meanEnergy, normalised } from '../../core/physics/spectrum'
import { DEFAULT_ANODE_ANGLE } from '../../core/physics/tube'
import { savePreset } from '../settings/presets'
import { chosenBeam } from './chosen-beam'
import type { SpectrumOptions } from './spectrum'
import { warn } from './warn'

type Outcome = { readonly beam: Beam } & Partial<FiltrationFit & WaterFit>

async function settledBeam(options: SpectrumOptions): Promise<Outcome> {
  if (options.fitWater !== undefined) {
    const { openScan } = await import('../engine/open-scan')
    const scan = await openScan(options.fitWater)
    try {
      return await fitWaterPhantom(scan, chosenBeam(options, scan.channels[0].beam))
    } finally {
      scan.close()
    }
  }
  const beam = chosenBeam(options)
  if (!beamIsKnown(beam)) throw new UsageError('Give the tube voltage with --kvp, or else --spectrum or --preset.')
  return options.fitHvl === undefined ? { beam } : fitHalfValueLayer(beam, options.fitHvl)
}

function describe({ beam, addedAl, phantom }: Outcome): string {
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
  const width = Math.max(...stages.map(({ label }) => label.length))
  return [
    !beam.spectrum && `${beam.kVp} kV, ${beam.anode} anode at ${beam.anodeAngle ?? DEFAULT_ANODE_ANGLE} degrees`,
    ...table.map(([label, ...cells]) => label.padEnd(width) + cells.map((cell) => cell.padStart(18)).join('')),
    `At the detector: ${effectiveEnergy(beam).toFixed(1)} keV, where water attenuates ${rounded(waterMuOf(beam))} /mm.`,
    phantom && `Found a phantom of ${phantom.diameter.toFixed(1)} mm with a wall of ${phantom.wall.toFixed(1)} mm.`,
    addedAl !== undefined &&
      `The fit ${addedAl < 0 ? 'removed' : 'added'} ${Math.abs(addedAl).toFixed(2)} mm of aluminium.`,
  ]
    .filter(Boolean)
    .join('\n')
}

function asJson({ beam, addedAl, phantom, misfit }: Outcome, warnings: readonly string[]): string {
  const spectrum = beamSpectrum(beam)
  return JSON.stringify({
    meanEnergy: meanEnergy(spectrum),
    halfValueLayerAl: halfValueLayer(spectrum),
    effectiveEnergy: effectiveEnergy(beam),
    waterMu: waterMuOf(beam),
    fit: addedAl === undefined ? undefined : { addedAl, phantom, misfit },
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
    savePreset(options.save, outcome.beam)
    console.error(`Saved as the preset "${options.save}".`)
  }
  warn(warnings)
  console.log(text)
}
