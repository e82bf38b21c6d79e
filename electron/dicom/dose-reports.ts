import { attributesOf } from '../../core/formats/dicom-in/attributes'
import { DOSE_REPORT_CLASS, doseReportOf, withReports, type DoseReport } from '../../core/formats/dicom-in/dose'
import type { FileAddress } from '../../core/formats/dicom-in/file-address'
import type { SeriesEntry } from '../../core/formats/dicom-in/series-entry'
import { textsOf } from '../../core/formats/dicom-in/values'
import type { FileStore, OnFailure } from './file-store'
import { readHeader, readWhole } from './read-file'

const isCt = ({ modality, kind }: SeriesEntry) => modality === 'CT' && kind !== 'picture'

/** Gives each CT series what the dose reports of its study, among the files with no image, say of it. */
export async function withDoseReports(
  store: FileStore,
  series: readonly SeriesEntry[],
  imageless: readonly FileAddress[],
  onFailure: OnFailure,
): Promise<SeriesEntry[]> {
  const reports: DoseReport[] = []
  for (const file of series.some(isCt) ? imageless : []) {
    try {
      if ((await readHeader(store, file))?.classUid === DOSE_REPORT_CLASS)
        reports.push(doseReportOf(attributesOf(await readWhole(store, file))))
    } catch (error) {
      onFailure(file, error)
    }
  }
  return series.map((entry) => {
    const own = reports.filter(({ studyUid }) => isCt(entry) && studyUid && studyUid === entry.study.uid)
    return { ...entry, dose: withReports(entry.dose, textsOf(entry.caption.IrradiationEventUID), own) }
  })
}
