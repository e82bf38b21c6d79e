import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { InputError, messageOf } from '../../core/base/errors'
import { sameName } from '../../core/base/names'
import { fileNames } from '../../core/data/result/file-names'
import type { Protocol } from '../../core/engine/protocols/offers'
import { faultIn } from '../../core/engine/protocols/outputs'
import { namedProtocol, protocolText } from '../../core/engine/protocols/protocol-file'
import { TASKS } from '../../core/engine/protocols/tasks'
import { textFileBytes } from '../files/text-files'
import { writeDurably } from '../files/write-durably'
import { settingsFolder } from './folder'

// The user's own protocols, one file each, so that they can be copied to another computer as they are.

const folder = () => join(settingsFolder(), 'protocols')

const namesOnDisk = () =>
  (existsSync(folder()) ? readdirSync(folder()) : []).filter((name) => /^[^.].*\.json$/i.test(name))

function readAll(): { found: { path: string; protocol: Protocol }[]; damaged: string[] } {
  const damaged: string[] = []
  const found = namesOnDisk().flatMap((name) => {
    const path = join(folder(), name)
    try {
      return [{ path, protocol: namedProtocol(textFileBytes(path), path) }]
    } catch (error) {
      damaged.push(messageOf(error))
      return []
    }
  })
  return { found, damaged }
}

/** `damaged` has a sentence for each file that cannot be used. */
export function savedProtocols(): { protocols: Protocol[]; damaged: string[] } {
  const { found, damaged } = readAll()
  return { protocols: found.map(({ protocol }) => protocol).sort((a, b) => a.name.localeCompare(b.name)), damaged }
}

const pathOf = (name: string) => readAll().found.find(({ protocol }) => sameName(protocol.name, name))?.path

/** Replaces the user's protocol of that name, if there is one. */
export function saveProtocol(protocol: Protocol): void {
  const { name } = protocol
  if (name.trim() === '') throw new InputError('A protocol needs a name.')
  if (TASKS.some((task) => sameName(task.name, name))) {
    throw new InputError(`"${name}" is a built-in protocol. Choose another name.`)
  }
  const fault = protocol.outputs && faultIn(protocol.outputs)
  if (fault) throw new InputError(`The protocol cannot be saved: ${fault}.`)
  const taken = namesOnDisk().map((file) => file.replace(/\.json$/i, ''))
  const path = pathOf(name) ?? join(folder(), `${fileNames([name], taken)[0]}.json`)
  try {
    writeDurably(path, protocolText(protocol))
  } catch (error) {
    throw new InputError(`Cannot save ${path}: ${messageOf(error)}`)
  }
}

export function deleteProtocol(name: string): void {
  const path = pathOf(name)
  if (path) rmSync(path)
}
