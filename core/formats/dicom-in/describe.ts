import { groupBy } from '../../base/group-by'
import { rounded } from '../../base/numbers'
import type { Setting } from '../../base/settings'
import { titleOf } from './build-series'
import { doseFacts } from './dose'
import type { SeriesEntry } from './series-entry'
import type { SuvInputs } from './suv/factors'
import { SUV_SETTINGS } from './suv/readings'

/** The count and size of the voxels, with no length that the header does not give. */
export function describeVoxels({ size, voxel, marks }: SeriesEntry, by: string, of: string): string {
  const lengths = voxel.map((length, axis) => (axis === 2 && marks.sliceSpacingUnknown ? '?' : rounded(length)))
  return `${size.join(by)} ${of} ${marks.pixelSizeUnknown ? 'unknown size' : `${lengths.join(by)} mm`}`
}

/** One line that starts with the id. */
export function summarise(entry: SeriesEntry): string {
  const { id, modality, kind, slices, marks, kVp, keV } = entry
  const facts = [
    `${modality} ${kind}`,
    `${slices} ${slices === 1 ? 'image' : 'images'}`,
    describeVoxels(entry, ' x ', 'voxels of'),
    ...(keV ? [`${keV} keV`] : kVp ? [`${kVp} kVp`] : []),
    ...(marks.lossy ? ['lossy'] : []),
  ]
  return `${id}  ${titleOf(entry)}: ${facts.join(', ')}`
}

function describeSuv({ units, suvType, decayCorrection, values, needed, reference, assumed, refusal }: SuvInputs) {
  const inputs = needed.map((key) => {
    const { label, unit = '' }: Setting = SUV_SETTINGS[key]
    return `${label.toLowerCase()} ${values[key] === undefined ? 'missing' : `${values[key]} ${unit}`.trim()}`
  })
  const stored = `${units} ${suvType}`.trim() || 'no unit'
  return [
    `SUV from ${[stored, `decay correction ${decayCorrection || 'not stated'}`, ...inputs].join(', ')}`,
    ...(reference ? [`The dose is decayed to ${reference}.`] : []),
    ...assumed,
    ...(refusal ? [refusal] : []),
  ]
}

/** Patients, their studies and their series, as indented lines. */
export function describeEntries(entries: readonly SeriesEntry[]): string[] {
  const lines: string[] = []
  for (const ofPatient of groupBy(entries, ({ patient }) => `${patient.id}|${patient.name}`).values()) {
    const { name, id } = ofPatient[0].patient
    lines.push(`Patient ${name || 'with no name'}${id && ` (${id})`}`)
    for (const ofStudy of groupBy(ofPatient, ({ study }) => study.uid).values()) {
      lines.push(`  Study ${ofStudy[0].study.date} ${ofStudy[0].study.description}`.trimEnd())
      for (const entry of ofStudy) {
        const dose = Object.entries(doseFacts(entry.dose)).flatMap(([label, text]) => (text ? `${label} ${text}` : []))
        const details = [...(entry.suv ? describeSuv(entry.suv) : []), ...dose, ...entry.notes]
        lines.push(`    ${summarise(entry)}`, ...details.map((detail) => `      ${detail}`))
      }
    }
  }
  return lines
}
