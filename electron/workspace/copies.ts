import { createWriteStream } from 'node:fs'
import { mkdir, rm } from 'node:fs/promises'
import { dirname, join, sep } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { InputError } from '../../core/base/errors'
import { isDiskFull } from '../files/write-durably'
import type { Workspace } from './workspace'

// Data with no other home: what came from a PACS, and what was dropped on a browser, which does not tell its place.

const isPlainName = (name: string) => /^(?!\.+$)[^\\/:\p{Cc}]{1,255}$/u.test(name)

/** `names` lead from the copy's folder to a file or folder in it. */
export function pathInCopy(workspace: Workspace, id: string, names: readonly string[]): string {
  const unfit = names.find((name) => !isPlainName(name))
  if (unfit !== undefined) throw new InputError(`"${unfit}" cannot be copied under that name. Use Open instead.`)
  return join(workspace.folderOf('copies', id), ...names)
}

export async function receiveFile(path: string, body: ReadableStream<Uint8Array> | null) {
  try {
    await mkdir(dirname(path), { recursive: true })
    await pipeline((body ?? []) as AsyncIterable<Uint8Array> | never[], createWriteStream(path))
  } catch (error) {
    await rm(path, { force: true })
    throw isDiskFull(error) ? new InputError('The disk is too full for a copy. Use Open, which needs none.') : error
  }
}

/** Of the given copies, removes those that hold none of the `sources`. */
export function discardUnusedCopies(workspace: Workspace, ids: readonly string[], sources: readonly string[]): void {
  for (const id of ids)
    if (!sources.some((source) => copyOf(source) === id)) workspace.discard(workspace.folderOf('copies', id))
}

/** It holds wherever the workspace was when the path was stored. */
export const copyOf = (source: string): string | undefined =>
  /[\\/]copies[\\/]([\da-f-]{36})(?:[\\/]|$)/.exec(source)?.[1]

/** A stored path, after the workspace may have been moved or restored elsewhere. */
export function relocated(workspace: Workspace, source: string): string {
  const id = copyOf(source)
  if (!id || !workspace.list('copies').includes(id)) return source
  return workspace.folderOf('copies', id) + source.slice(source.indexOf(id) + id.length).replaceAll(/[\\/]/g, sep)
}
