import { beamText } from '../../core/physics/beam'
import type { Input, Job, ResultInfo } from '../../electron/session/state'
import { formatDuration, formatSetting, formatTriple } from '../format'

export function runFacts(job: Job, { maps: [{ grid }], seconds, device }: ResultInfo, sources: readonly Input[]) {
  const beams = job.recipe.beams?.flatMap((beam) => (beam ? beamText(beam) : [])) ?? []
  const facts = {
    From: sources.map(({ name }) => name).join(' and '),
    Started: new Date(job.created).toLocaleString('sv').slice(0, -3),
    Version: `Sinoptic ${job.version}`,
    Method: job.recipe.method,
    'Your spectrum': beams.join('; '),
    Grid: formatTriple(grid.size),
    Voxel: `${formatTriple(grid.voxel)} mm`,
    [device.toUpperCase()]: job.deviceName ?? '',
    Time: formatDuration(seconds),
  }
  return Object.entries(facts).flatMap(([label, value]) => (value ? { label, value } : []))
}

/** Switches that were off are left out. */
export const settingFacts = ({ labels }: Job, { settings }: ResultInfo) =>
  Object.entries(settings)
    .filter(([, value]) => value !== false)
    .map(([key, value]) => ({
      label: labels[key]?.label ?? key,
      value: `${formatSetting(value)} ${labels[key]?.unit ?? ''}`,
    }))
