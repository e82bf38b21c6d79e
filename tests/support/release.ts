import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'

/** A path among the files that version 0.1.0 wrote. */
export const released = (...parts: string[]) => join(__dirname, '..', 'stored', 'release-0.1.0', ...parts)

export const jsonAt = (...parts: string[]) => JSON.parse(readFileSync(join(...parts), 'utf8'))

/** That release's workspace records of one kind, oldest first. */
export function releasedRecords(kind: 'input' | 'job') {
  const shelf = released('settings', 'workspace', `${kind}s`)
  return readdirSync(shelf)
    .map((id) => ({ id, ...jsonAt(shelf, id, `${kind}.json`) }))
    .map(({ format, ...record }) => record)
    .sort((a, b) => a.created - b.created)
}

/** Its settings folder, restored elsewhere. With `port`, its PACS is one that the test has started. */
export function restoreSettings(folder: string, port?: number) {
  cpSync(released('settings'), folder, { recursive: true })
  if (port === undefined) return
  const entries = readdirSync(join(folder, 'send-queue')).map((id) => join('send-queue', id, 'entry.json'))
  for (const path of ['pacs.json', ...entries].map((name) => join(folder, name)))
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll(/(?<=127\.0\.0\.1:)\d+/g, `${port}`))
}

/** Matches a value that has every key of this one, at any depth, with the same type. A list is judged by its first item. */
export function shapeOf(value) {
  if (Array.isArray(value)) return expect.arrayContaining(value.slice(0, 1).map(shapeOf))
  if (typeof value !== 'object') return expect.any(value.constructor)
  return value && expect.objectContaining(Object.fromEntries(Object.entries(value).map(([k, v]) => [k, shapeOf(v)])))
}
