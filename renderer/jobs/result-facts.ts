import { lengthUnit } from '../../core/data/result/marks'
import { beamText } from '../../core/physics/beam'
import type { Input, Job, ResultInfo } from '../../electron/shared/state'
import { factsOf } from '../../electron/shared/wording'
import { formatDuration, formatMoment, formatSetting, formatTriple } from '../format'

export function runFacts(
  job: Job,
  { maps: [{ grid }], seconds, device, marks }: ResultInfo,
  sources: readonly Input[],
) {
  const beams = job.recipe.beams?.flatMap((beam) => (beam ? beamText(beam) : [])) ?? []
  return factsOf({
    From: sources.map(({ name }) => name).join(' and '),
    Started: formatMoment(job.created),
    Version: `Sinoptic ${job.version}`,
    Method: sources[0]?.scan?.methods.find(({ name }) => name === job.recipe.method)?.title ?? job.title,
    'Your spectrum': beams.join('; '),
    Grid: formatTriple(grid.size),
    Voxel: `${formatTriple(grid.voxel)} ${lengthUnit(marks)}`,
    [device.toUpperCase()]: job.deviceName ?? '',
    Time: formatDuration(seconds),
  })
}

/** Switches that were off are left out. */
export const settingFacts = ({ labels }: Job, { settings }: ResultInfo) =>
  Object.entries(settings)
    .filter(([, value]) => value !== false)
    .map(([key, value]) => ({
      label: labels[key]?.label ?? key,
      value: `${formatSetting(value)} ${labels[key]?.unit ?? ''}`,
    }))
