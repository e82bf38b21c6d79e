import type { Beam } from './beam'

/** A scanner's beam under a name. */
export interface Preset {
  readonly name: string
  readonly beam: Beam
}

/** The presets that were calibrated for a scan's scanner and voltages: one for each channel, or null. */
export interface MatchedPresets {
  readonly names: readonly (string | null)[]
  readonly beams: readonly (Beam | null)[]
}

const tube = (kVp: number, anodeAngle: number, filters: Record<string, number>, more: Beam = {}): Beam => ({
  kVp,
  anode: 'W',
  anodeAngle,
  filters: Object.entries(filters).map(([material, mm]) => ({ material, mm })),
  detector: 'energy-integrating',
  ...more,
})

export const typicalCtBeam = (kVp: number): Beam => tube(kVp, 7, { Al: 7 })

const FLAT_PANEL: Beam = { scintillator: { material: 'CsI', mm: 0.6 } }

/** Typical of their kind and of no maker's scanner: a place to start a fit from. */
export const BUILT_IN_PRESETS: readonly Preset[] = [
  ...[80, 100, 120, 140].map((kVp) => ({ name: `CT ${kVp} kV`, beam: typicalCtBeam(kVp) })),
  { name: 'CT 150 kV tin', beam: tube(150, 7, { Al: 7, Sn: 0.6 }) },
  { name: 'Cone beam 100 kV', beam: tube(100, 12, { Al: 3, Cu: 0.1 }, FLAT_PANEL) },
  { name: 'Micro-CT 50 kV', beam: tube(50, 20, { Be: 0.2, Al: 0.5 }, FLAT_PANEL) },
  { name: 'Industrial 225 kV', beam: tube(225, 20, { Be: 1, Cu: 1 }, FLAT_PANEL) },
  { name: 'Mammography Mo 28 kV', beam: tube(28, 16, { Be: 1, Mo: 0.03 }, { anode: 'Mo' }) },
  { name: 'Tomosynthesis 30 kV', beam: tube(30, 16, { Be: 1, Al: 0.7 }) },
]
