/** As DICOM spells it. */
export interface Person {
  readonly patientName: string
  readonly patientId: string
  readonly birthDate?: string
  readonly sex?: string
}

/** Without accents and letter case, so that "muller" is Müller. */
export const plainText = (text: string): string => text.normalize('NFKD').replaceAll(/\p{M}/gu, '').toLowerCase()

/** A name in each script that it is written in, whatever its case, accents and separators. */
const spellings = (name: string) =>
  name.split('=').flatMap(
    (group) =>
      plainText(group)
        .replaceAll(/[\s^,.'’-]+/g, ' ')
        .trim() || [],
  )

export const shareName = (a: Person, b: Person): boolean =>
  spellings(a.patientName).some((name) => spellings(b.patientName).includes(name))

export const shareId = (a: Person, b: Person): boolean =>
  a.patientId.trim() !== '' && a.patientId.trim().toLowerCase() === b.patientId.trim().toLowerCase()

/** What is not stated contradicts nothing. */
export function contradicts(a: Person, b: Person): boolean {
  const differ = (one = '', other = '') => one !== '' && other !== '' && one !== other
  const digits = (date = '') => date.replaceAll(/\D/g, '')
  const sex = (code = '') => /^[MF]$/.exec(code.trim().toUpperCase())?.[0]
  const named = [a, b].every(({ patientName }) => spellings(patientName).length > 0)
  return (
    (named && !shareName(a, b)) || differ(digits(a.birthDate), digits(b.birthDate)) || differ(sex(a.sex), sex(b.sex))
  )
}

export const areNamesakes = (a: Person, b: Person): boolean =>
  shareName(a, b) && (a.patientId.trim() !== b.patientId.trim() || contradicts(a, b))
