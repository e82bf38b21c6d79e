import { UsageError } from '../../core/errors'
import { readScan } from '../../core/formats/scans/read-scan'
import type { Scan } from '../../core/scan/scan'
import { dicomKinds } from '../dicom/holds-dicom'
import { nodeFiles } from './node-files'

const PHANTOM = /^phantom:/i

async function holdsProjections(input: string): Promise<boolean> {
  const kinds = await dicomKinds(input)
  return kinds.has('ct-pd') || kinds.has('radiograph')
}

/** What `openScan` takes as `series`, where an input holds DICOM projections. */
export async function scanIds(input: string): Promise<string[]> {
  return (await holdsProjections(input)) ? (await import('../dicom/open-projections')).projectionScanIds(input) : []
}

/** A scanner's folder, a file that describes a scan, DICOM projections, or `phantom:NAME`. */
export async function openScan(input: string, series?: string): Promise<Scan> {
  if (await holdsProjections(input)) return (await import('../dicom/open-projections')).openProjections(input, series)
  if (series !== undefined) throw new UsageError(`${input} holds no DICOM series to choose from.`)
  if (PHANTOM.test(input)) return (await import('../../core/phantoms/built-in')).builtInScan(input.replace(PHANTOM, ''))
  return readScan(nodeFiles(), input)
}
