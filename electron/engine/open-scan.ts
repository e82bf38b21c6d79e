import { readScan } from '../../core/formats/scans/read-scan'
import type { Scan } from '../../core/scan/scan'
import { nodeFiles } from './node-files'

const PHANTOM = /^phantom:/i

/** A scan file, a self-describing MAT or HDF5 file, a folder that holds one of them, or `phantom:NAME`. */
export async function openScan(input: string): Promise<Scan> {
  if (PHANTOM.test(input)) return (await import('../../core/phantoms/built-in')).builtInScan(input.replace(PHANTOM, ''))
  return readScan(nodeFiles(), input)
}
