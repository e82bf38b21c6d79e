import type { Schema } from '../../core/methods/settings'
import type { Job, ResultInfo } from '../../electron/session/state'
import { formatDuration, formatSetting, formatTriple } from '../format'

export function runFacts({ deviceName }: Job, { maps: [{ grid }], seconds, device }: ResultInfo) {
  return [
    { label: 'Grid', value: formatTriple(grid.size) },
    { label: 'Voxel', value: `${formatTriple(grid.voxel)} mm` },
    ...(deviceName ? [{ label: device.toUpperCase(), value: deviceName }] : []),
    { label: 'Time', value: formatDuration(seconds) },
  ]
}

export const settingFacts = ({ settings }: ResultInfo, schema: Schema = {}) =>
  Object.entries(settings).map(([key, value]) => ({
    label: schema[key]?.label ?? key,
    value: `${formatSetting(value)} ${schema[key]?.unit ?? ''}`,
  }))
