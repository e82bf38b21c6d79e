import { InvalidArgumentError, Option, type Command } from 'commander'
import type { Vec3 } from '../../core/geometry/vector'
import { DEVICE_CHOICES, UNIT_CHOICES, type DeviceChoice, type UnitChoice } from '../../core/job'

export interface JobOptions {
  readonly set?: Record<string, string>
  readonly device: DeviceChoice
  readonly units?: UnitChoice
}

export function choiceOf(flags: string, help: string, choices: readonly string[]): Option {
  const option = new Option(flags, help).choices(choices)
  const check = option.parseArg!
  return option.argParser((text, previous) => check(text.toLowerCase(), previous))
}

export function parseSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf('=')
  if (at < 1) throw new InvalidArgumentError('Write it as KEY=VALUE.')
  const [key, value] = [text.slice(0, at).trim(), text.slice(at + 1)]
  // "One map for each keV=": a repeated key makes a list, and a setting that takes none refuses it.
  return { ...earlier, [key]: Object.hasOwn(earlier, key) ? `${earlier[key]},${value}` : value }
}

/** The options of every command that computes. */
export function addJobOptions(command: Command): Command {
  return command
    .option('--set <key=value>', 'a setting; repeat it for more ("sinoptic methods" lists them)', parseSetting)
    .addOption(choiceOf('--device <device>', 'auto takes a hardware GPU, else the CPU', DEVICE_CHOICES).default('auto'))
    .addOption(
      choiceOf('--units <units>', 'CT: hu (the default where water is known) or mu for 1/mm. PET: suv', UNIT_CHOICES),
    )
}

function positiveNumbers(text: string, counts: number[], example: string): number[] {
  const numbers = text.split(/[,x]/i).map(Number)
  if (counts.includes(numbers.length) && numbers.every((number) => number > 0 && Number.isFinite(number)))
    return numbers
  throw new InvalidArgumentError(`Write it like ${example}.`)
}

export function parseSize(text: string): Vec3 {
  const [x, y, z] = positiveNumbers(text, [3], '512,512,1')
  if (![x, y, z].every(Number.isInteger)) throw new InvalidArgumentError('Sizes are whole numbers of voxels.')
  return [x, y, z]
}

export function parseVoxel(text: string): Vec3 {
  const [x, y = x, z = x] = positiveNumbers(text, [1, 3], '0.5 or 0.5,0.5,2')
  return [x, y, z]
}

export const parseMebibytes = (text: string): number => positiveNumbers(text, [1], '2048')[0]
