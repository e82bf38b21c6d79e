import { createHash, randomUUID } from 'node:crypto'
import { readdirSync, statSync, utimes, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { tidyAway } from './locks'

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8)
const HEARTBEAT = 5000
/** A claim that is not renewed lapses, since process ids are reused and the folder may be shared between computers. */
const LAPSE = 120_000

function isLive(folder: string, name: string): boolean {
  const [, host, pid] = name.split('.')
  try {
    if (Date.now() - statSync(join(folder, name)).mtimeMs > LAPSE) return false
    return host !== HOST || process.kill(Number(pid), 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

export function liveClaims(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => name.startsWith('claim.') && isLive(folder, name))
  } catch {
    return []
  }
}

/**
 * Takes a folder for this process, and gives the function that frees it; nothing if another has it. Each writes its
 * claim and then looks for others, so two can never both go on, and a dead process's claim needs no taking over.
 */
export function claim(folder: string): (() => void) | undefined {
  const name = `claim.${HOST}.${process.pid}.${randomUUID()}`
  const path = join(folder, name)
  writeFileSync(path, '')
  const heartbeat = setInterval(() => utimes(path, new Date(), new Date(), () => {}), HEARTBEAT).unref()
  const release = () => {
    clearInterval(heartbeat)
    tidyAway(path)
  }
  return liveClaims(folder).some((other) => other !== name) ? void release() : release
}

/** Does the work while no other process does any in this folder; false if one does. */
export async function whileClaimed(folder: string, work: () => Promise<void> | void): Promise<boolean> {
  for (let tries = 0; tries < 3; tries++) {
    if (tries > 0) await sleep(10 + 50 * Math.random())
    const release = claim(folder)
    if (!release) continue
    try {
      await work()
      return true
    } finally {
      release()
    }
  }
  return false
}
