import type { DicomFile } from '../pacs/files/dicom-file'
import { itemsOf, textOf } from '../pacs/files/elements'
import { FIELDS } from '../pacs/query'
import type { Facts } from '../shared/rules'

const [MANUFACTURER, STATION, THICKNESS, KERNEL] = [0x00080070, 0x00081010, 0x00180050, 0x00181210]
const [PIXEL_MEASURES, CT_RECONSTRUCTION] = [0x00289110, 0x00189314]
const FUNCTIONAL_GROUPS = [0x52009230, 0x52009229]

/** An enhanced image keeps in a functional group what a classic one has at its top level. */
function ofFirstFrame({ elements, encoding }: DicomFile, macro: number, tag: number): string {
  const groups = FUNCTIONAL_GROUPS.flatMap((group) => itemsOf(elements, group, encoding).slice(0, 1))
  const places = [...groups.flatMap((group) => itemsOf(group, macro, encoding)), elements]
  return places.map((place) => textOf(place, tag)).find(Boolean) ?? ''
}

export function factsOfImage(file: DicomFile, callingAe: string): Facts {
  const { elements } = file
  const thickness = Number(ofFirstFrame(file, PIXEL_MEASURES, THICKNESS))
  return {
    modality: textOf(elements, FIELDS.modality[0]),
    stations: [...new Set([textOf(elements, STATION), callingAe])].filter(Boolean),
    seriesDescription: textOf(elements, FIELDS.seriesDescription[0]),
    kernel: ofFirstFrame(file, CT_RECONSTRUCTION, KERNEL) || undefined,
    thickness: thickness > 0 && Number.isFinite(thickness) ? thickness : undefined,
    own: textOf(elements, MANUFACTURER) === 'Sinoptic' || undefined,
  }
}
