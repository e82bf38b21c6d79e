import { textBytes } from '../../core/formats/files'
import { parseJson } from '../../core/formats/text/json'
import { readPairs as pairsIn } from '../../core/formats/text/table'
import type { Table } from '../../core/physics/beam'
import { nodeFiles } from './node-files'

export const textFileBytes = (path: string): Uint8Array => textBytes(nodeFiles().open(path))

export const readJson = async (path: string): Promise<unknown> => parseJson(textFileBytes(path), path)

/** A text table of two columns. */
export const readPairs = async (path: string): Promise<Table> => pairsIn(textFileBytes(path), path)
