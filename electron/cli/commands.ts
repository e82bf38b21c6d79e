import type { Command } from 'commander'
import { addConvert } from './convert'

/** Each command imports its heavy parts only when it runs, so that the others start quickly. */
export const COMMANDS: ((program: Command) => void)[] = [addConvert]
