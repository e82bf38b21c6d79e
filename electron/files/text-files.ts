import { textBytes } from '../../core/formats/files'
import { parseJson } from '../../core/formats/text/json'
import { readPairs } from '../../core/formats/text/table'
import type { Table } from '../../core/physics/beam'
import { nodeFiles } from './node-files'

export const textFileBytes = (path: string): Uint8Array => textBytes(nodeFiles().open(path))

export const readJson = (path: string): unknown => parseJson(textFileBytes(path), path)

/** A text table of two columns. */
export const readTable = (path: string): Table => readPairs(textFileBytes(path), path)
