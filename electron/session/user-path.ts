import { homedir } from 'node:os'
import { resolve } from 'node:path'

/** A path as people type or paste it: perhaps in quotes, or starting from `~`. */
export const userPath = (typed: string): string =>
  resolve(typed.replace(/^\s*(["'])(.*)\1\s*$/, '$2').replace(/^~(?=$|[\\/])/, () => homedir()))
