import type { Command } from 'commander'
import { DEVICE_CHOICES, UNIT_CHOICES, type DeviceChoice, type UnitChoice } from '../../core/data/job'
import { choiceOf, parseSetting } from './option-values'

export interface JobOptions {
  readonly set?: Record<string, string>
  readonly device: DeviceChoice
  readonly units?: UnitChoice
}

export const deviceOption = () =>
  choiceOf('--device <device>', 'auto takes a hardware GPU, else the CPU', DEVICE_CHOICES).default('auto')

/** The options of every command that computes. */
export function addJobOptions(command: Command): Command {
  return command
    .option('--set <key=value>', 'a setting; repeat it for more ("sinoptic methods" lists them)', parseSetting)
    .addOption(deviceOption())
    .addOption(
      choiceOf('--units <units>', 'CT: hu (the default where water is known) or mu for 1/mm. PET: suv', UNIT_CHOICES),
    )
}
