import { InputError, messageOf } from '../../../core/errors'
import { textOf } from '../../../core/formats/dicom-in/values'
import { METHODS } from '../../../core/methods'
import { imageRefusal } from '../../../core/reconstruct-images'
import { openSeries } from '../../dicom/open-series'
import type { ScanDescription } from '../../session/state'

/** The one series in a folder, as something to reconstruct again. */
export async function describeImages(source: string): Promise<ScanDescription> {
  const series = await openSeries(source).catch((error: unknown) => {
    throw new InputError(messageOf(error).replace('Choose one with --series ID', 'Retrieve or open one at a time'))
  })
  const { PatientName, PatientID } = series.origin.attributes
  return {
    name: series.name,
    simulated: series.origin.simulated ?? false,
    facts: [
      { label: 'Patient', value: textOf(PatientName) },
      { label: 'Patient ID', value: textOf(PatientID) },
      { label: 'Images', value: `${series.modality}, ${series.grid.size.join(' × ')}` },
    ],
    warnings: series.warnings,
    grid: series.grid,
    methods: METHODS.map((method) => {
      const { name, title, summary, iterative, settings } = method
      return { name, title, summary, iterative, settings, refusal: imageRefusal(method, series) }
    }),
  }
}
