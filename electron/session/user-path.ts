import { homedir } from 'node:os'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isPhantom } from '../engine/phantom-input'

/** A path as people type or paste it, perhaps in quotes or from `~`, or as a Linux desktop hands it over, as a URL. */
export function userPath(typed: string): string {
  const bare = typed.replace(/^\s*(["'])(.*)\1\s*$/, '$2')
  if (/^file:\/\/\//i.test(bare)) return fileURLToPath(bare)
  return resolve(bare.replace(/^~(?=$|[\\/])/, () => homedir()))
}

/** What an argument of the program names, whichever folder is current later. */
export const sourceAt = (given: string): string => (isPhantom(given) ? given : userPath(given))
