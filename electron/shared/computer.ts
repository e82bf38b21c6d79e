import { rounded } from '../../core/base/numbers'
import type { DeviceChoice } from '../../core/data/job'
import type { GraphicsMode } from '../settings/graphics'
import { counted, factsOf } from './wording'

/** What the desktop app asked of Chromium at this start. `disabled` is the user's own `--disable-gpu`. */
export interface Graphics {
  readonly mode: GraphicsMode | 'disabled'
  readonly switches: readonly string[]
}

export const CRASHED_GRAPHICS = {
  usual: 'The graphics driver crashed, or a start did not finish, so the app no longer asks for the fastest card.',
  none: 'The graphics driver crashed, or a start did not finish, more than once, so the app uses no graphics card.',
}

export interface Check {
  readonly name: string
  /** `failed` means that a device cannot be trusted, or cannot run jobs. With `limited`, one feature is missing. */
  readonly outcome: 'passed' | 'limited' | 'failed'
  readonly detail: string
}

/** Billions of voxel-view updates a second, on a cube `edge` voxels wide from as many views. */
export interface Speed {
  readonly device: 'cpu' | 'gpu'
  readonly edge: number
  readonly forward: number
  readonly back: number
  readonly fbp: number
}

/** It holds nothing of any patient, user or folder. */
export interface ComputerReport {
  readonly format: 'sinoptic-computer/1'
  readonly version: string
  readonly system: {
    readonly os: string
    readonly processor: string
    readonly threads: number
    readonly memoryGiB: number
    readonly runtime: string
  }
  readonly graphics?: Graphics
  readonly device: {
    readonly asked: DeviceChoice
    readonly kind: 'cpu' | 'gpu'
    readonly name: string
    readonly why: string
    /** As its driver names it, whether it is used or not. */
    readonly adapter?: string
  }
  readonly checks: readonly Check[]
  readonly speed: readonly Speed[]
  readonly passed: boolean
}

export const OUTCOMES = { passed: 'Passed', limited: 'Not available', failed: 'Failed' }

export const deviceLine = ({ asked, kind, name, adapter }: ComputerReport['device']): string =>
  asked === 'gpu' && adapter === undefined
    ? 'Jobs cannot run on the GPU, which is the chosen device'
    : `Jobs run on the ${kind.toUpperCase()}: ${name}`

export const systemFacts = ({ version, system, graphics, device }: ComputerReport) =>
  factsOf({
    Sinoptic: version,
    System: system.os,
    Processor: `${system.processor}, ${counted(system.threads, 'thread')}`,
    Memory: `${system.memoryGiB} GiB`,
    'Graphics adapter': device.adapter ?? '',
    'Runs in': system.runtime,
    Switches: graphics?.switches.join(' ') ?? '',
  })

export const SPEED_UNIT = 'Billions of voxel-view updates a second, in a cone beam. More is faster.'

/** With a row of headings first. */
export const speedRows = (speed: readonly Speed[]): string[][] => [
  ['Device', 'Forward', 'Back', 'FBP', 'Voxels'],
  ...speed.map(({ device, edge, forward, back, fbp }) => [
    device.toUpperCase(),
    ...[forward, back, fbp].map((rate) => `${rounded(rate, 2)}`),
    `${edge}³`,
  ]),
]

export function reportText(report: ComputerReport): string {
  const { device, checks, speed } = report
  return [
    deviceLine(device),
    device.why,
    '\nSelf-check',
    ...checks.map(({ name, outcome, detail }) => `  ${OUTCOMES[outcome].padEnd(15)}${name}. ${detail}`),
    `\nSpeed. ${SPEED_UNIT}`,
    ...speedRows(speed).map((row) => `  ${row.map((cell) => cell.padEnd(10)).join('')}`.trimEnd()),
    '\nSystem',
    ...systemFacts(report).map(({ label, value }) => `  ${label.padEnd(18)}${value}`),
  ].join('\n')
}
