import { createHash, randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { access, constants, lstat, readdir, stat } from 'node:fs/promises'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { InputError, UsageError } from '../../core/base/errors'
import { isLocked, LOCK_PATIENCE, renamePatiently, tidyAway } from './locks'

export const UNFINISHED = '.sinoptic-unfinished-'
/** File browsers leave these in folders that users take for empty. */
const LITTER = ['.DS_Store', 'Thumbs.db', 'desktop.ini']
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

const FULL = 'the disk is full. Free some space or choose a folder on another disk'
const FORBIDDEN = 'you may not write there. Choose another folder'
const A_FILE = 'a file is in the way. Choose another name'
const OCCUPIED = 'the folder is not empty. Choose a new or empty folder; Sinoptic never overwrites'
const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: FULL,
  EDQUOT: FULL,
  EACCES: FORBIDDEN,
  EPERM: FORBIDDEN,
  EROFS: FORBIDDEN,
  ENOTDIR: A_FILE,
  EEXIST: A_FILE,
  ENOTEMPTY: OCCUPIED,
  EFBIG: 'this disk does not allow so large a file. Choose another disk, or save as DICOM',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  ENOENT: 'the path leads nowhere. Check that the disk is connected',
}

const refusal = (folder: string, cause: string) => new InputError(`Cannot save to ${folder}: ${cause}.`)

const codeOf = (error: unknown): string => String((error as NodeJS.ErrnoException | undefined)?.code)

const explained = (error: unknown, folder: string): unknown =>
  codeOf(error) in CAUSES ? refusal(folder, CAUSES[codeOf(error)]) : error

const holdsFiles = (names: string[]) => names.some((name) => !LITTER.includes(name) && !name.startsWith(UNFINISHED))

export const holdsResult = (folder: string): boolean => existsSync(folder) && holdsFiles(readdirSync(folder))

/** The path itself if it exists, or else the nearest above it that does. */
async function nearestExisting(path: string): Promise<string> {
  try {
    await lstat(path)
    return path
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || dirname(path) === path) throw error
    return nearestExisting(dirname(path))
  }
}

/** Windows refuses the signs only as the finished files are moved. The rest would make a folder that Explorer cannot open. */
const UNFIT_ON_WINDOWS = /[<>:"|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i

/** Refuses a folder that holds files or cannot be written. It changes nothing, so call it before the work starts. */
export async function checkDestination(folder: string): Promise<void> {
  if (folder.trim() === '') throw new UsageError('Name a folder for the result.')
  try {
    const existing = await nearestExisting(resolve(folder))
    if (existing === resolve(folder) && holdsFiles(await readdir(existing))) throw refusal(folder, OCCUPIED)
    const toMake = relative(existing, resolve(folder)).split(sep)
    const unfit = process.platform === 'win32' && toMake.find((name) => UNFIT_ON_WINDOWS.test(name))
    if (unfit) throw refusal(folder, `Windows allows no folder to be called "${unfit}". Choose another name`)
    await access(existing, constants.W_OK)
  } catch (error) {
    throw explained(error, folder)
  }
}

/** Whether the folder above this one is on the same disk, and can be written. */
async function hasRoomBeside(folder: string): Promise<boolean> {
  try {
    await access(dirname(folder), constants.W_OK)
    return (await stat(folder)).dev === (await stat(dirname(folder))).dev
  } catch {
    return false
  }
}

/** How the hidden folders that lead to this result begin. */
const hiddenName = (target: string) => `${UNFINISHED}${createHash('sha256').update(target).digest('hex').slice(0, 12)}-`

/** The hidden folder for the work that leads to a result: beside it, unless that is not on its disk. */
export async function workFolderFor(folder: string, kind: 'work' | 'slurm' = 'work'): Promise<string> {
  const target = resolve(folder)
  const name = `${hiddenName(target)}${kind}`
  // Folders on the way to the result may have been made since the job was interrupted.
  for (let above = target, last = ''; above !== last; last = above, above = dirname(above))
    if (existsSync(join(above, name))) return join(above, name)
  const existing = await nearestExisting(target)
  return join(existing === target && (await hasRoomBeside(target)) ? dirname(target) : existing, name)
}

/** Removes what a killed job had written of this result. No other job may be writing it. */
export async function discardHalfWritten(folder: string): Promise<void> {
  const existing = await nearestExisting(resolve(folder))
  for (const name of await readdir(existing)) {
    if (name.startsWith(`${hiddenName(resolve(folder))}part`))
      rmSync(join(existing, name), { recursive: true, force: true })
  }
}

/** Runs `cleanUp` if the process is told to stop. Returns the function that ends the watch. */
function whenStopped(cleanUp: () => void): () => void {
  const onSignal = (signal: NodeJS.Signals) => {
    cleanUp()
    release()
    // Listening took away the signal's default action, which is to end the process.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal)
  }
  const release = () => {
    for (const signal of SIGNALS) process.off(signal, onSignal)
    process.off('exit', cleanUp)
  }
  for (const signal of SIGNALS) process.prependListener(signal, onSignal)
  process.on('exit', cleanUp)
  return release
}

/**
 * Lets `fill` write into a hidden folder, whose contents become `folder` once all is written. A folder that already
 * exists is filled, not replaced: it may be a mount point, a link or a shell's working folder.
 */
export async function writeWholeFolder<T>(folder: string, fill: (staging: string) => Promise<T>): Promise<T> {
  await checkDestination(folder)
  const target = resolve(folder)
  const existing = await nearestExisting(target)
  const staging = join(existing, `${hiddenName(target)}part-${randomBytes(6).toString('hex')}`)
  let kept = false
  const discard = () => void (kept || tidyAway(staging))
  function move(from: string, to: string): void {
    try {
      renamePatiently(from, to, LOCK_PATIENCE.result)
    } catch (error) {
      if (!isLocked(error)) throw error
      kept = true
      throw refusal(
        folder,
        `the finished files cannot be moved there, perhaps because a virus scanner holds them. They are kept in the hidden folder ${staging}. Move them from there`,
      )
    }
  }
  const release = whenStopped(discard)
  try {
    mkdirSync(staging)
    const outcome = await fill(staging)
    // Nothing is awaited from here on, so no signal's handler can come between the moves.
    if (existing === target) {
      if (holdsFiles(readdirSync(target))) throw refusal(folder, OCCUPIED)
      for (const name of readdirSync(staging)) move(join(staging, name), join(target, name))
    } else {
      mkdirSync(dirname(target), { recursive: true })
      move(staging, target)
    }
    return outcome
  } catch (error) {
    throw explained(error, folder)
  } finally {
    release()
    discard()
  }
}
