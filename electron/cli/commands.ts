import type { Command } from 'commander'
import { addConvert } from './convert'
import { addDecompose } from './decompose'
import { addSimulateCommand } from './simulate'
import { addSpectrumCommand } from './spectrum'

/** Each command imports its heavy parts only when it runs, so that the others start quickly. */
export const COMMANDS: ((program: Command) => void)[] = [
  addDecompose,
  addConvert,
  addSpectrumCommand,
  addSimulateCommand,
]
