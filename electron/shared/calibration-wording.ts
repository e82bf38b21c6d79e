import type { WaterFit } from '../../core/corrections/fit-water'
import type { WaterFigures } from '../../core/data/review/water-phantom'

// What the command line and the app both say of a calibration.

/** The subject of a sentence. `names` are by channel. */
export function calibrationText(names: readonly (string | null)[]): string {
  const isPartial = names.includes(null)
  const quoted = names.flatMap((name, index) =>
    name ? `"${name}"${isPartial ? ` for channel ${index + 1}` : ''}` : [],
  )
  return `This scanner’s calibration (${quoted.join(', ')})`
}

export const inHu = (value: number) => `${(Math.round(10 * value) / 10 + 0).toFixed(1)} HU`

export const waterFacts = ({ waterHu, uniformityHu }: WaterFigures) => [
  { label: 'Water in the middle', value: inHu(waterHu) },
  { label: 'Rim against middle', value: inHu(uniformityHu) },
]

export function fitText({ phantom, bowtieFrom, beam }: Pick<WaterFit, 'phantom' | 'bowtieFrom' | 'beam'>): string[] {
  const thickest = Math.max(0, ...(beam.bowtie?.profile ?? []).map(([, mm]) => mm)).toFixed(1)
  return [
    `Found a phantom of ${phantom.diameter.toFixed(1)} mm with a wall of ${phantom.wall.toFixed(1)} mm.`,
    bowtieFrom && `The ${bowtieFrom} scan shows a bowtie like ${thickest} mm of aluminium at its thickest.`,
    beam.waterCurve && 'A curve takes up what the spectrum does not explain.',
  ].filter((sentence) => sentence !== undefined)
}

export const savedText = (name: string, scanner?: { readonly kVp: number }): string =>
  `Saved as the preset "${name}".${scanner ? ` Scans of this scanner at ${scanner.kVp} kV will be offered it.` : ''}`
