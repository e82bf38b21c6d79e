import { statSync } from 'node:fs'
import { sameName } from '../../core/base/names'
import type { Recipe } from '../../core/data/job'
import { TASKS } from '../../core/engine/protocols/tasks'
import { calibrationFor } from '../settings/calibrations'
import { savedProtocols } from '../settings/saved-protocols'
import { calibrationText } from '../shared/calibration-wording'
import type { Reconstruction } from './open-reconstruction'

function isTask(protocol: string | undefined): boolean {
  const isCalled = ({ name }: { name: string }) => sameName(name, protocol ?? '')
  const isFile = protocol !== undefined && statSync(protocol, { throwIfNoEntry: false })?.isDirectory() === false
  return TASKS.some(isCalled) && !isFile && !savedProtocols().protocols.some(isCalled)
}

/** A task takes the scanner's calibration. A method, a saved protocol and a report only hear of it, and so keep their meaning. */
export function ownCalibration(
  { input }: Reconstruction,
  protocol?: string,
): Pick<Recipe, 'beams'> & { warnings: string[] } {
  if (!('scan' in input)) return { warnings: [] }
  const { calibration, warnings } = calibrationFor(input.scan)
  if (!calibration) return { warnings }
  const found = calibrationText(calibration.names)
  if (isTask(protocol))
    return { beams: calibration.beams, warnings: [`${found} was used. --no-preset leaves it out.`, ...warnings] }
  return { warnings: [`${found} was not used. Name it with --preset, or choose a task with --protocol.`, ...warnings] }
}
