import { InputError } from '../../base/errors'
import type { Problem } from '../../data/problem'
import type { Scan } from '../../data/scan/scan'
import type { Beam } from '../../physics/beam'
import { beamIsKnown, beamWarnings } from '../../physics/beam-spectrum'

/** The refusal of a method that models the spectrum. */
export function needsSpectrum({ channels }: Scan): string | undefined {
  if (channels.every(({ beam }) => beamIsKnown(beam))) return undefined
  const otherwise = channels.length === 1 ? ' "Reduce beam hardening, one material" works without it.' : ''
  return `This method needs the scan’s spectrum: give its beam (tube voltage, anode and filters).${otherwise}`
}

/** The refusal of a method that separates materials. */
export const needsSpectra = (scan: Scan): string | undefined =>
  scan.channels.length < 2
    ? 'Material maps need a scan with two or more spectra or energy bins, and this scan has one.'
    : needsSpectrum(scan)

/** The beam of each channel, with warnings about any that looks wrong. */
export function beamsOf({ scan, warn }: Problem): Beam[] {
  return scan.channels.map(({ beam }) => {
    if (!beamIsKnown(beam)) throw new InputError(needsSpectrum(scan))
    for (const sentence of beamWarnings(beam)) warn(sentence)
    return beam
  })
}
